//! What saved projects rely on. No release may change it.

use std::fmt::Write;

use figure_four_params::Control;
use figure_four_tests::{Format, Persona};

use crate::kit::*;

#[test]
fn the_plugin_ids_are_those_that_projects_hold() {
    let ids = ["audio.figure-four.figure-four", "466967757265466F7572496E74657270"];
    for (format, id) in Format::ALL.into_iter().zip(ids) {
        let identity = open(format, "").instance.identity();
        assert_eq!(identity.name, "Figure Four");
        // Windows holds a class ID's bytes in COM's order.
        if format == Format::Clap || !cfg!(windows) {
            assert_eq!(identity.id, id);
        }
    }
}

/// Each parameter's ID, steps, default and values, in the order in which a host is told of them.
fn parameter_table(format: Format) -> String {
    let mut instance = open(format, "").instance;
    let mut table = String::new();
    for parameter in instance.parameters() {
        let control = Control::named(&parameter.name).unwrap();
        let mut text = |position: f32| instance.format(control, position).unwrap();
        let default = text(parameter.default_position);
        let points = if parameter.steps == 0 { 8 } else { parameter.steps };
        let values: Vec<_> = (0..=points).map(|point| text(point as f32 / points as f32)).collect();
        let (key, id, steps, values) =
            (control.id(), parameter.id, parameter.steps, values.join(", "));
        writeln!(table, "{key}: ID {id}, {steps} steps, default {default}\n    {values}").unwrap();
        assert_eq!(parameter.is_bypass, control == Control::Bypass);
        assert_eq!(instance.text(control).unwrap(), default);
    }
    table
}

#[test]
fn the_released_parameters_keep_their_places_ids_defaults_and_ranges() {
    let releases = [
        include_str!("../../fixtures/parameters.txt"),
        include_str!("../../fixtures/3a99ac0/parameters.txt"),
        include_str!("../../fixtures/062025a/parameters.txt"),
    ];
    // Version 0.2.0 changed this default. Every released state names its divider or is migrated.
    let current = |text: &str| text.replace('\r', "").replace("default Truncate", "default Exact");
    for (format, released) in in_both_formats(releases.map(current)) {
        let table = parameter_table(format);
        assert!(table.starts_with(&released), "{format:?} has:\n{table}");
    }
}

#[test]
fn todays_table_of_parameters_is_what_hosts_are_told() {
    let today = include_str!("../../fixtures/today/parameters.txt");
    for format in Format::ALL {
        let table = parameter_table(format);
        assert!(table.lines().eq(today.lines()), "{format:?} has:\n{table}");
    }
}

#[test]
fn every_text_that_a_host_shows_parses_back_with_or_without_its_unit() {
    for format in Format::ALL {
        let mut instance = open_as(Persona::Plain, format, "").instance;
        for (&control, step) in
            Control::ALL.iter().flat_map(|control| (0..=200).map(move |step| (control, step)))
        {
            let text = instance.format(control, step as f32 / 200.0).unwrap();
            let bare =
                [" Hz", " %", " dB", " bits"].iter().find_map(|unit| text.strip_suffix(unit));
            for typed in [&text, bare.unwrap_or(&text)] {
                let position = instance.parse(control, typed).unwrap();
                assert_eq!(instance.format(control, position).unwrap(), text, "{format:?}");
            }
        }
        assert!(instance.parse(Control::Drive, "loud").is_err());
        assert!(instance.parse(Control::Drive, "NaN").is_err());
    }
}

#[test]
fn remote_control_pages_reach_every_parameter_but_bypass() {
    let mut instance = open(Format::Clap, "").instance;
    let (parameters, pages) = (instance.parameters(), instance.remote_pages());
    let name =
        |id: &u32| parameters.iter().find(|parameter| parameter.id == *id).unwrap().name.as_str();
    let main: Vec<_> = pages[0].parameter_ids.iter().map(name).collect();
    assert_eq!(main, ["Circuit", "N", "Error", "Inject", "Clear", "Drive", "Mix", "Output"]);
    assert!(pages.iter().map(|page| &page.name).take(4).eq(["Main", "Circuit", "Faults", "Tone"]));
    for parameter in &parameters {
        let on_a_page = pages.iter().any(|page| page.parameter_ids.contains(&parameter.id));
        assert_eq!(on_a_page, !parameter.is_bypass, "{}", parameter.name);
    }
}
