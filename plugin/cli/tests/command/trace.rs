//! `trace`, against values worked out from the patent's equations.

use std::collections::HashMap;

use crate::support::*;

#[track_caller]
fn column(csv: &str, name: &str) -> Vec<f64> {
    let mut rows = csv.lines().map(|line| line.split(','));
    let index = rows.next().unwrap().position(|heading| heading == name).unwrap();
    rows.map(|mut row| row.nth(index).unwrap().parse().unwrap()).collect()
}

#[track_caller]
fn trace(flags: &str) -> String {
    Folder::new().text(&format!("trace {flags}"))
}

#[test]
fn each_circuit_lists_its_own_parts() {
    for (figure, parts) in [
        (2, "last_input_201,difference_203,step_204,sum_205,accumulator_206"),
        (3, "last_input_302,rising_305,falling_306,sum_307"),
        (4, "difference_402,step_403,sum_404,accumulator_405"),
        (5, "difference_502,step_503,sum_504,accumulator_505"),
    ] {
        let headings = format!("clock,period,n,input,fault,{parts},output");
        assert_eq!(trace(&format!("1 --circuit {figure}")).lines().next(), Some(headings.as_str()));
    }
}

#[test]
fn a_fault_stays_in_fig2_vanishes_in_fig3_and_heals_in_figs_4_and_5() {
    for (figure, expected) in [
        (2, [0.0, 0.5, 1.0, 1.25, 1.25, 1.25, 1.25, 1.25]),
        (3, [0.0, 0.5, 1.0, 1.25, 1.0, 1.0, 1.0, 1.0]),
        (4, [0.0, 0.5, 1.0, 1.25, 1.25, 1.125, 1.0, 1.0]),
        (5, [0.5, 1.0, 1.0, 1.25, 1.125, 1.0, 1.0, 1.0]),
    ] {
        let csv = trace(&format!("1 -n 2 --fault 3:0.25 --circuit {figure}"));
        assert_eq!(column(&csv, "output"), expected, "Fig. {figure}");
    }
}

#[test]
fn integers_show_the_divider_rounding_down() {
    let csv = trace("7 -3 --integers --word-length 8 --circuit 2");
    assert_eq!(column(&csv, "output"), [0, 1, 2, 3, 4, 1, -2, -5, -8, -8, -8, -8].map(f64::from));
}

#[test]
fn inputs_and_outputs_fit_their_word() {
    for (figure, bits) in (2..=5).flat_map(|figure| [(figure, 8), (figure, 24)]) {
        let top = f64::from(1 << (bits - 1));
        let line = format!(
            "trace {top} {top} -{top} -{top} --fault 6:9 --fault 14:-30 --integers \
             --word-length {bits} --circuit {figure}"
        );
        let csv = warning(Folder::new().run(&line), "2 of the inputs were past full scale");
        for name in ["input", "output"] {
            let mut values = column(str::from_utf8(&csv).unwrap(), name);
            values.sort_by(f64::total_cmp);
            assert_eq!([values[0], values[values.len() - 1]], [-top, top - 1.0], "{name}: {line}");
        }
    }
    assert_eq!(column(&trace("1 --word-length 8"), "input")[0], 127.0 / 128.0);
}

#[test]
fn an_exact_divider_shows_its_remainder_and_arrives_on_the_input() {
    // The line from 0 to 7 in quarters is 0, 1.75, 3.5, 5.25 and 7.
    let csv = trace("7 --integers --word-length 8 --circuit 2 --divider exact");
    assert_eq!(column(&csv, "output")[..5], [0.0, 1.0, 3.0, 5.0, 7.0]);
    assert_eq!(column(&csv, "remainder_204")[..5], [0.0, 3.0, 2.0, 1.0, 0.0]);
}

#[test]
fn numbers_may_be_negative_in_any_spelling_and_periods_holds_the_last() {
    let csv = trace("-1,0.5 -.25 -1e-3 -n 1 --periods 6");
    assert_eq!(column(&csv, "input"), [-1.0, 0.5, -0.25, -0.001, -0.001, -0.001]);
}

#[test]
fn text_files_read_as_people_save_them() {
    let utf16: Vec<u8> =
        "\u{FEFF}0.5\r\n−1\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases: [(&[u8], &str); 9] = [
        (b"0.5\n-1", ""),
        (b"0.5, -1\n", ""),
        (b"  5e-1   -1  # one row\n", ""),
        (b"\xEF\xBB\xBF0.5\r\r-1\r", ""),
        (b"Amplit\xFCde\n\"0.5\"\n-1,\n", ""),
        (&utf16, ""),
        (b"A title\n\ntime,\"x, left\",x\n0,9,0.5\n1,9,-1\n", "--column X"),
        (b"0;0,5\n1;-1\n", "--column 2"),
        (&wav(&[vec![0.0, 0.0], vec![0.5, -1.0]]), "--channel 2"),
    ];
    for (file, flags) in cases {
        assert_eq!(
            Folder::with_input(file).text(&format!("trace --input in {flags}")),
            trace("0.5 -1")
        );
    }
}

#[test]
fn bad_samples_and_faults_are_named() {
    for (file, flags, cause) in [
        ("0\n\n1..5\n", "", "line 3: \"1..5\" is not a number"),
        ("NaN\n1\n", "", "line 1: \"NaN\" is not a number"),
        ("1\n#N/A\n1\n", "", "line 2: \"#N/A\" is not a number"),
        ("0,5\n0,25\n", "", "the comma on line 1 is ambiguous"),
        ("2,5\n0,25\n", "", "choose one with --column; if commas mark decimals, write points"),
        ("t,x\n0,1\n", "--column y", "its headings are t, x"),
        ("0,1\n1,\n", "--column 2", "line 2: column 2 is empty"),
        ("x\nn/a\n1\n", "", "line 2: \"n/a\" is not a number"),
        ("1\n\"\"\n1\n", "", "line 2: column 1 is empty"),
        ("# nothing\n", "", "no numbers"),
        ("\0\0\0\0", "", "neither text nor"),
        ("0.5", "--integers --word-length 8", "not a whole number"),
        ("1", "--integers", "needs a --word-length"),
        ("1", "--fault 6", "such as 6:0.25"),
        ("1", "--fault 8:1 --periods 2", "after the last clock, 7"),
        ("1", "--fault 1:0.001 --word-length 8", "rounds to 0"),
    ] {
        Folder::with_input(file).refuses(&format!("trace -i in -o out.csv {flags}"), cause);
    }
    Folder::with_input("1").refuses("trace in", "use --input in");
}

/// Each signal's width, and its value before each fall of the clock, through an independent parser.
fn sample_vcd(dump: &[u8]) -> HashMap<String, (u32, Vec<f64>)> {
    let mut parser = vcd::Parser::new(dump);
    let header = parser.parse_header().unwrap();
    let scope = (2..=5).find_map(|figure| header.find_scope(&[format!("fig{figure}")])).unwrap();
    let vars: Vec<_> = scope
        .items
        .iter()
        .filter_map(|item| match item {
            vcd::ScopeItem::Var(var) => Some(var),
            _ => None,
        })
        .collect();
    let mut values = HashMap::new();
    let mut rows = Vec::new();
    for command in parser {
        match command.unwrap() {
            vcd::Command::Timestamp(time) if time > 0 && time % 10 == 0 => {
                rows.push(values.clone())
            }
            vcd::Command::ChangeScalar(code, bit) => {
                _ = values.insert(code, f64::from(bit == vcd::Value::V1))
            }
            vcd::Command::ChangeReal(code, value) => _ = values.insert(code, value),
            vcd::Command::ChangeVector(code, bits) => {
                let var = vars.iter().find(|var| var.code == code).unwrap();
                assert_eq!(bits.len() as u32, var.size);
                let counters = ["rising", "falling", "remainder"];
                let is_counter = counters.iter().any(|name| var.reference.starts_with(name));
                let bits: Vec<_> =
                    bits.iter().map(|bit| f64::from(bit == vcd::Value::V1)).collect();
                let top = if is_counter { bits[0] } else { -bits[0] };
                values.insert(code, bits[1..].iter().fold(top, |value, bit| 2.0 * value + bit));
            }
            _ => {}
        }
    }
    vars.iter()
        .map(|var| {
            (var.reference.clone(), (var.size, rows.iter().map(|row| row[&var.code]).collect()))
        })
        .collect()
}

#[test]
fn vcd_holds_the_same_values_as_csv_even_at_the_ends_of_the_range() {
    let finite =
        "--word-length 8 --integers 127 -128 127 -128 5 --fault 2:255 --fault 3:-200 --fault 9:128";
    let exact = format!("{finite} --divider exact");
    for flags in [finite, &exact, "1 -1 0.1 --fault 2:0.3"] {
        for (figure, n) in (2..=5).flat_map(|figure| [(figure, 1), (figure, 3), (figure, 64)]) {
            if flags == exact && (figure == 3 || n == 1) {
                continue;
            }
            let flags = format!("{flags} --circuit {figure} -n {n}");
            let (csv, vcd) =
                (trace(&flags), sample_vcd(trace(&format!("{flags} --format vcd")).as_bytes()));
            for name in csv.lines().next().unwrap().split(',').skip(3) {
                assert_eq!(vcd[name].1, column(&csv, name), "{name} with {flags}");
            }
            let enables: Vec<_> = column(&csv, "n").iter().map(|&n| f64::from(n == 0.0)).collect();
            assert_eq!(vcd["f0_enable"].1, enables);
        }
    }
}

#[test]
fn vcd_vectors_are_as_wide_as_the_registers() {
    let folder = Folder::new();
    folder.text("trace 1 --word-length 16 --out out.vcd");
    let vcd = sample_vcd(&folder.read("out.vcd"));
    assert_eq!(["accumulator_405", "difference_402", "clk"].map(|name| vcd[name].0), [17, 18, 1]);
}
