//! Tables as people and programs save them: the right samples, or a message that names the line.

use crate::support::*;

#[test]
fn awkward_tables_give_the_right_samples() {
    let expected = Folder::new().text("trace 0.5 -1");
    let preamble = "# a setting\n".repeat(999) + "t;v\n0;0,5\n1;-1";
    let cases: [(&[u8], &str); 35] = [
        (b"X,CH1,Start,Increment,\nSequence,Volt,-3e-03,5e-06\n0,5.0e-01,\n1,-1,\n", "CH1"),
        (b"Writer\t2\t7\n***End***\t\nX_Value\tv\tComment\n0\t0.5\n1\t-1\n", "v"),
        (b"LECROY,123,Waveform\nSegments,1,Size,2\nTime,Ampl\n0,0.5\n1,-1\n", "2"),
        (b" 0.5D+00\n-0.1D+01\n", "1"),
        (b"; Sample Rate 8000\n; Channels 2\n  0  9  0.5 \n  0.000125  9  -1 \n", "3"),
        (b"% Model: a.mph\n% t v\n0 0.5\n% half way\n1 -1\n", "v"),
        (b"* Measured by REW\n* Hz, v\n0, 0.5\n1, -1\n", "2"),
        (b"!Touchstone\n// note\n0.5\n; pause\n-1\n", "1"),
        (b";v\n;0,5\n;-1\n", "v"),
        (b"mark,v\n*,0.5\n! late,-1\n", "v"),
        (b"%THD,v\n0.5,9\n-1,9\n", "%THD"),
        (b"t,v,note\n-,-,\n0,0.5,a\n1,-1,b\n", "2"),
        (preamble.as_bytes(), "v"),
        (b"Sample #,note,v\n1,\"C#4\",0.5\n2,D#4,-1\n", "v"),
        (b"#,v\n1,0.5\n2,-1\n", "v"),
        (b"# t v\n0 0.5\n# 1 9\n2 -1 #last\n", "v"),
        (b"take,v\n#1,0.5\n# 2,9\n#3,-1\n", "v"),
        (b"t,v\n#N/A,0.5\nNaN,-1\n", "2"),
        (b"Time,Ch1\ns,V\n0,0.5\n1,-1\n", "ch1"),
        (b"Time;Ch1\n[s];[V]\n0;0,5\n1;-1\n", "2"),
        (b"Rate,48000\nGain,6\n\nt,v\n0,0.5\n1,-1\n", "v"),
        (b"note,v\na;b\tc,0.5\nd;e\tf,-1\n", "v"),
        (b"Zeit, s;Wert, V;x\n0,1;a, b;0,5\n0,2;c, d;-1,0\n", "x"),
        (b"note,v\n\"one\r\n\r\n# \"\"two\"\", 9\",0.5\n5\" cone,-1\n", "v"),
        (b"t, note, v\n0, \"a, b\", 0.5\n1, c d, -1\n", "v"),
        (b"t,v\n1 Jan 2024 12:00,0.5\n2 Jan 2024 12:00,-1\n", "v"),
        (b"\"\",\"v\"\n\"1\",0.5\n\"2\",-1\n", "v"),
        (b"sep=;\nv\n0,5\n-1,0\n", "v"),
        (b"t,v\n0,\"0,5\"\n1,-1\n,\n", "v"),
        (b"v\n0,5\n-1\n", "v"),
        (b"0,5;\n-1,0;\n", "1"),
        (b"t|v\n0|0.5\n1|-1\n", "v"),
        (b"x,X\n9,0.5\n9,-1\n", "X"),
        (b"t,H\xF6he\n0,0.5\n1,-1\n", "HÖHE"),
        (b"t,1st\n0,0.5\n1,-1\n", "1st"),
    ];
    for (file, column) in cases {
        let run = Folder::with_input(file).run(&format!("trace -i in --column {column}"));
        let printed = String::from_utf8([run.stderr, run.stdout].concat()).unwrap();
        assert_eq!(printed, expected, "{}", file.escape_ascii());
    }
}

#[test]
fn a_table_that_could_be_misread_is_refused_with_its_line() {
    for (file, column, cause) in [
        ("wert\n0,5\n0,25\n", "wert", "the comma on line 2 is ambiguous"),
        ("wert\n0,5\n0,25\n", "1", "the comma on line 2 is ambiguous"),
        ("0,5\n-0,25\n", "1", "the comma on line 1 is ambiguous"),
        ("\"t\" \"v\"\n\"1\" 10 0.5\n\"2\" 20 0.25\n", "v", "line 2 has 3 cells"),
        ("t,v\na,10,0.5\nb,20,0.25\n", "2", "line 2 has 3 cells"),
        ("t,v,w\r0,1,2\r\r1,2\r2,3,4\r", "v", "line 4 has 2 cells"),
        ("t,v\n0,1\n1,0,5\n2,1\n", "v", "line 3 has 3 cells"),
        ("name,v\nkick,NaN\nsnare,1\n", "v", "line 2: \"NaN\" is not a number"),
        ("name,v\nkick,\nsnare,1\n", "v", "line 2: column 2 is empty"),
        ("1\n#WERT!\n1\n", "1", "line 2: \"#WERT!\" is not a number"),
        ("0\n1.#INF\n", "1", "line 2: \"1.#INF\" is not a number"),
        ("t,v\n0,1\n#1,0.5\n2,1\n", "v", "line 3 may be a comment or a row"),
        ("t,1,2\n0,0.5,1\n1,0.5,1\n", "2", "line 1 may be a heading or a row"),
        ("t,v\n0,1\nt,v\n1,1\n", "v", "line 3: \"v\" is not a number"),
        ("t,v\n0,\"1,234\"\n", "v", "line 2: \"1,234\" is ambiguous"),
        ("v,t\n1,0\n2,\"open\n3,0\n", "v", "line 3 opens a quote"),
        ("v,v\n0,1\n", "v", "line 1 has several columns \"v\""),
        ("v\0\n\x001\0\n\0", "v", "in UTF-16 with a byte-order mark"),
        ("\0v\0\n\x001\0\n", "v", "in UTF-16 with a byte-order mark"),
        ("PK\x03\x04\0\0", "v", "it is ZIP; save a table as CSV"),
    ] {
        Folder::with_input(file).refuses(&format!("trace -i in -o out --column {column}"), cause);
    }
}

#[test]
fn a_row_that_may_be_units_or_a_bad_sample_gets_a_warning() {
    for (file, flags) in [("name,v\nkick,loud\nsnare,1\n", "--column v"), ("\nabout 0.5\n1\n", "")]
    {
        let run = Folder::with_input(file).run(&format!("trace -i in {flags}"));
        warning(run, "line 2 was taken for part of the heading");
    }
}

#[test]
fn settings_that_look_like_samples_are_skipped_with_a_warning() {
    let folder = Folder::with_input("Model,MSO44\nInterval,1e-9\n\nTIME,CH1\n0,0.5\n1e-9,-1\n");
    let printed =
        warning(folder.run("trace -i in --column 2"), "line 2 was taken for part of the heading");
    assert_eq!(printed, Folder::new().text("trace 0.5 -1").as_bytes());
}

#[test]
fn a_mark_that_may_stand_for_thousands_is_refused_among_integers() {
    let flags = "--integers --word-length 24";
    let line = format!("trace -i in --column 1 {flags}");
    for number in ["1.000", "-12.000", "+120.000", "−1.500", "1,000", "-32,768", "1,000,000"] {
        for file in ["v;t\n5;0\nX;1\n", "v\tt\n5\t0\nX\t1\n", "v t\n5 0\nX 1\n", "v\n5\nX\n"] {
            let folder = Folder::with_input(file.replace('X', number));
            folder.refuses(&line, "line 3");
            folder.refuses(&line, "without a mark for thousands");
        }
    }
    Folder::with_input("1,000\n2,500\n").refuses(&line, "without a mark for thousands");

    let expected = Folder::new().text(&format!("trace 0 12 {flags}"));
    for file in ["v,t\n0.000,0\n12.000,1\n", "v;t\n0.000;0\n12,0;1\n", "0,100\n12,100\n"] {
        assert_eq!(Folder::with_input(file).text(&line), expected, "{file}");
    }
}

#[test]
fn the_advice_for_a_lone_column_of_decimal_commas_gives_the_samples() {
    let expected = Folder::new().text("trace 0.5 -1 -0.25");
    for top in ["", "wert\n", "# Messung\nwert\n"] {
        for numbers in ["0,5\n-1,0\n-0,25\n", "+0,5\n-1\n−0,25\n"] {
            for line in ["trace -i in", "trace -i in --column 1"] {
                let file = format!("{top}{numbers}");
                Folder::with_input(&file).refuses(line, "add \"sep=;\" as the file's first line");
                assert_eq!(Folder::with_input(format!("sep=;\n{file}")).text(line), expected);
            }
        }
    }
}
