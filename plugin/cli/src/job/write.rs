//! The pass that writes the output.

use anyhow::{Context, Result};

use super::Outcome;
use super::carried::Carried;
use super::meter::Meter;
use super::pass::{Pass, Setup, Stage};
use super::plan::Plan;
use super::summary::Summary;
use crate::metadata::Tags;
use crate::writer::Writer;

pub fn run<S: Stage>(plan: Plan, setup: &mut Setup<S>, gain_db: f64) -> Result<Outcome> {
    let Plan { mut output, format, is_batch, is_stdout } = plan;
    let (name, output_name) = (setup.input.name.clone(), output.name.clone());
    let (delivery, is_file) = (setup.delivery, output.is_file());
    let cannot_write = || format!("cannot write {output_name}");
    let mut carried = Carried::new(S::KEEPS_TIME, format.is_flac());
    let file = setup.input.file.as_ref().filter(|_| format.is_flac());
    let tags = file.map(|file| Tags::read(file, &mut carried.notes)).unwrap_or_default();

    let mut pass = Pass::start(setup, gain_db)?;
    let spec = pass.output_spec()?;
    let opening = carried.chunks(&mut pass.decoder.notes.chunks);
    let mut writer =
        Writer::new(&mut output, spec, format, tags, opening).with_context(cannot_write)?;
    let mut meters = delivery.reports().then(|| [spec; 2].map(|spec| Meter::new(spec, true)));
    let (before, after) = meters.as_mut().map(|[before, after]| (before, after)).unzip();
    let mut played =
        pass.play(before, after, |samples| writer.write(samples).with_context(cannot_write))?;
    let closing = carried.chunks(&mut played.notes.chunks);
    let loses_chunks = !is_file && !closing.is_empty();
    writer.finish(closing).with_context(cannot_write)?;
    output.commit().with_context(cannot_write)?;

    let notes = carried.into_notes(spec);
    let notes = played.notes.warnings.iter().chain(&notes);
    let mut warnings: Vec<_> = notes.map(|warning| format!("{name}: {warning}")).collect();
    warnings.extend(played.bad_samples.warnings(&name));
    if loses_chunks {
        warnings.push(format!(
            "the loops, cues or tags at the end of {name} cannot follow a stream; \
             name a file to keep them"
        ));
    }
    warnings.extend(played.quantiser.clipping(!format.is_flac()).map(|clipping| match is_batch {
        true => format!("{output_name}: {clipping}"),
        false => clipping,
    }));
    let summary = meters.map(|meters| Summary {
        names: [name, output_name],
        meters,
        gain_db,
        losses_db: played.losses_db,
        as_json: delivery.json,
        is_on_stdout: !is_stdout,
    });
    Ok(Outcome { warnings, summary })
}
