//! Makes the module usable from JavaScript, and shows the page on this machine.

use std::fs::File;
use std::path::Path;

use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, Server};
use wasm_bindgen_cli_support::Bindgen;

/// Writes `figure_four.js` and `figure_four_bg.wasm` into a folder.
pub fn bind(module: &Path, folder: &Path) -> Result<()> {
    let mut bindgen = Bindgen::new();
    bindgen.remove_name_section(true).out_name("figure_four");
    bindgen.input_path(module).web(true)?.generate(folder)
}

/// Serves a folder's files on the loopback, until the process is ended.
pub fn serve(folder: &Path) -> Result<()> {
    let server = Server::http("127.0.0.1:8044").or_else(|_| Server::http("127.0.0.1:0"));
    let server = server.map_err(|error| anyhow!("cannot listen on the loopback: {error}"))?;
    println!("Open http://{}/ in a browser. Ctrl+C ends this.", server.server_addr());
    for request in server.incoming_requests() {
        let name = match request.url().split('?').next() {
            Some("/") | None => "index.html",
            Some(path) => path.trim_start_matches('/'),
        };
        let kind = match name.rsplit('.').next() {
            Some("html") => "text/html",
            Some("css") => "text/css",
            Some("js") => "text/javascript",
            Some("wasm") => "application/wasm",
            _ => "text/plain; charset=utf-8",
        };
        // Only a name in the folder's own list is opened, so no path leads out of it.
        let entry = folder.read_dir()?.flatten().find(|it| it.file_name() == name);
        let file = entry.and_then(|entry| File::open(entry.path()).ok());
        // A browser that has gone away is no reason to stop.
        let _ = match file.zip(Header::from_bytes("Content-Type", kind).ok()) {
            Some((file, kind)) => request.respond(Response::from_file(file).with_header(kind)),
            None => request.respond(Response::empty(404)),
        };
    }
    Ok(())
}
