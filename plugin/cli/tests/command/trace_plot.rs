//! `trace --plot`, read back through an XML parser.

use std::fs;

use quick_xml::events::Event;

use crate::support::*;

/// The picture's texts, and the points of each line that is drawn in a circuit's colour.
fn read_svg(folder: &Folder) -> (Vec<String>, Vec<Vec<(i32, i32)>>) {
    let svg = String::from_utf8(folder.read("plot.svg")).unwrap();
    assert!(!svg.contains(|c: char| c.is_control() && c != '\n'));
    let mut reader = quick_xml::Reader::from_str(&svg);
    let (mut texts, mut lines) = (Vec::new(), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) if tag.name().0 == "text" => {
                let span = reader.read_to_end(tag.name()).unwrap();
                let text = svg[span.start as usize..span.end as usize].trim();
                assert!(!text.contains('<'), "{text}");
                texts.push(quick_xml::escape::unescape(text).unwrap().into_owned());
            }
            Event::Empty(tag) if tag.name().0 == "polyline" => {
                let attribute = |name| tag.try_get_attribute(name).unwrap().unwrap().value;
                let point = |point: &str| {
                    let (x, y) = point.split_once(',').unwrap();
                    (x.parse().unwrap(), y.parse().unwrap())
                };
                if attribute("stroke-width") == "3" {
                    lines.push(attribute("points").split_whitespace().map(point).collect());
                }
            }
            Event::Eof => return (texts, lines),
            _ => {}
        }
    }
}

/// What follows `label` in each text that starts with it.
fn after<'a>(texts: &'a [String], label: &str) -> Vec<&'a str> {
    texts.iter().filter_map(|text| text.strip_prefix(label)).collect()
}

#[test]
fn the_plot_shows_a_fault_stay_vanish_and_heal_beside_an_unchanged_trace() {
    let (folder, line) = (Folder::new(), "trace 1 -n 2 --fault 3:0.25");
    assert_eq!(folder.text(&format!("{line} --plot plot.svg")), folder.text(line));
    let (texts, lines) = read_svg(&folder);
    assert_eq!(after(&texts, "Fig. "), ["2", "3", "4", "5"]);
    assert_eq!(after(&texts, "Final error "), ["0.25", "0", "0", "0"]);
    // Each circuit's output and error, in eighths of full scale.
    let expected = [
        [0, 4, 8, 10, 10, 10, 10, 10],
        [0, 0, 0, 2, 2, 2, 2, 2],
        [0, 4, 8, 10, 8, 8, 8, 8],
        [0, 0, 0, 2, 0, 0, 0, 0],
        [0, 4, 8, 10, 10, 9, 8, 8],
        [0, 0, 0, 2, 2, 1, 0, 0],
        [4, 8, 8, 10, 9, 8, 8, 8],
        [0, 0, 0, 2, 1, 0, 0, 0],
    ];
    assert_eq!(lines.len(), expected.len());
    for (line, levels) in lines.iter().zip(expected) {
        let pixels_per_eighth = f64::from(line[0].1 - line[6].1) / f64::from(levels[3] - levels[0]);
        assert!(pixels_per_eighth > 10.0 && line.len() == 2 * levels.len());
        for (stair, level) in line.chunks(2).zip(levels) {
            let eighths = f64::from(line[0].1 - stair[0].1) / pixels_per_eighth;
            assert_eq!((levels[0] + eighths.round() as i32, stair[0].1), (level, stair[1].1));
        }
    }
}

#[test]
fn the_plot_follows_the_word_the_divider_and_the_unit() {
    for (flags, errors) in [
        ("7 -3 --integers --word-length 8", ["−5", "0", "−1", "−1"]),
        ("7 -3 --integers --word-length 8 --divider exact --circuit 3", ["0"; 4]),
        ("0.1 0.7 -0.3 -n 7", ["0"; 4]),
        ("0 -n 1 --periods 1", ["0"; 4]),
    ] {
        let folder = Folder::new();
        folder.text(&format!("trace {flags} --plot plot.svg"));
        assert_eq!(after(&read_svg(&folder).0, "Final error "), errors, "{flags}");
    }
}

#[test]
fn a_long_trace_gives_a_small_plot_that_keeps_a_spike_even_if_nobody_reads_the_rows() {
    let folder = Folder::new();
    let line = "trace 0 --periods 50000 --fault 123457:-0.5 --plot plot.svg";
    let mut child = folder.command(line).spawn().unwrap();
    drop(child.stdout.take());
    success(child.wait_with_output().unwrap());
    assert!(folder.read("plot.svg").len() < 300_000);
    let (texts, lines) = read_svg(&folder);
    assert_eq!(after(&texts, "Largest error "), ["−0.5"; 4]);
    let fig3_error = &lines[3];
    assert_eq!(fig3_error.iter().filter(|point| point.1 > fig3_error[0].1 + 100).count(), 1);
}

#[test]
fn a_heading_stays_text_and_a_long_one_is_cut() {
    for (heading, shown) in [
        ("</text><script>&amp;\u{1B}".to_owned(), r"column </text><script>&amp;\u{1b}."),
        ("x".repeat(5000), "xxx…"),
    ] {
        let folder = Folder::with_input(format!("t,{heading}\n0,0.5\n1,1\n"));
        folder.text(&format!("trace -i in --column {heading} --plot plot.svg"));
        let (texts, _) = read_svg(&folder);
        assert!(texts.iter().any(|text| text.ends_with(shown) && text.len() < 200), "{texts:?}");
    }
}

#[test]
fn a_plot_replaces_nothing_unasked_and_a_failure_leaves_no_file() {
    let folder = Folder::with_input("0.5\noops\n");
    fs::write(folder.path("old.svg"), "1").unwrap();
    for (flags, cause) in [
        ("1 --plot old.svg -o new.csv", "add --force"),
        ("-i old.svg --plot old.svg --force", "it is the input"),
        ("1 --plot new.svg -o ./new.svg --force", "--out"),
        ("1 --plot new.png", "end in .svg"),
        ("1 --plot none/new.svg", "there is no folder"),
        ("-i in --plot new.svg -o new.csv", "line 2"),
    ] {
        folder.refuses(&format!("trace {flags}"), cause);
    }
    assert_eq!(folder.read("old.svg"), b"1");
    folder.text("trace 1 --plot old.svg --force");
    assert!(folder.read("old.svg").starts_with(b"<svg"));
}
