//! The browser page: the files in `plugin/web/site`, and the module that they load.

use std::fs;

use anyhow::{Context, Result};
use figure_four_bundler::{cargo, workspace_root};

use crate::install::{copy, replace};
use crate::{last_step, succeed};

const TARGET: &str = "wasm32-unknown-unknown";
const SELECTION: [&str; 3] = ["--package=figure-four-web", "--target", TARGET];

pub fn run(serve: bool) -> Result<()> {
    succeed(cargo("build").args(["--lib", "--profile=wasm"]).args(SELECTION)).with_context(
        || format!("cannot build the page, which needs `rustup target add {TARGET}`"),
    )?;
    let module = crate::target_dir(TARGET)?.join("wasm/figure_four_web.wasm");

    let step = |name: &str| last_step(&["--features=page"], name);
    let staging = tempfile::tempdir()?;
    let draft = staging.path().join("web");
    copy(&workspace_root().join("plugin/web/site"), &draft)?;
    succeed(step("bind").args([&module, &draft]))?;
    succeed(step("notices").arg(&draft).args(SELECTION))?;
    // A server that compresses the module states another size, or none.
    let bytes = fs::metadata(draft.join("figure_four_bg.wasm"))?.len();
    let html = fs::read_to_string(draft.join("index.html"))?;
    fs::write(draft.join("index.html"), html.replace("MODULE_BYTES", &bytes.to_string()))?;

    let page = crate::target_dir("web")?;
    replace(&draft, &page).with_context(|| format!("cannot write {}", page.display()))?;
    println!("Wrote {}", page.display());
    if serve {
        succeed(step("serve").arg(&page))?;
    }
    Ok(())
}
