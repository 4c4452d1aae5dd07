//! `example`, `info`, `show`, `encode`, `decode` and `bench`, and word files as people save them.

use std::{
    io::{BufRead, BufReader, Write},
    process::Stdio,
};

use crate::common::{Outcome, command, run};
use serde_json::json;

const SMALL: &str = "hermitian:q=2,G=3Q";
const DECODE: [&str; 4] = ["decode", SMALL, "--encoding", "evaluation"];

#[test]
fn the_example_tells_the_papers_story() {
    let outcome = run(&["example"], "");
    for line in [
        "P₄ = (1, α²)",
        "(α², α, 1, α, 1)",
        "So s₆ = α, by 1 of 1",
        "So s₈ = 1, by 4 of 4",
        "Message z = (1, 1, 1)",
    ] {
        assert!(outcome.text().contains(line), "{line}");
    }
}

#[test]
fn info_and_show_describe_a_code() {
    let info = run(&["info", "klein:G=4P+4Q+4R", "--json"], "").json();
    let keys = ["field", "n", "k", "genus", "distance", "radius", "castle"].map(|key| &info[key]);
    assert_eq!(json!(keys), json!([8, 21, 10, 3, 9, 4, false]));
    assert_eq!(run(&["show", SMALL, "basis"], "").text(), "1\nx\ny\n");
    assert_eq!(
        run(&["show", SMALL, "generator"], "").text(),
        "1 1 1 1 1 1 1 1\n0 0 1 1 2 2 3 3\n0 1 2 3 2 3 2 3\n"
    );
    assert_eq!(
        run(&["show", SMALL, "parity-check", "--json"], "").json()[4],
        json!([0, 0, 2, 3, 3, 1, 1, 2])
    );
    assert!(run(&["show", "klein:G=5P", "points"], "").text().ends_with("7 7\n0 1 0\n1 0 0\n"));
    run(&["show", "reed-muller:q=2,m=3,r=1", "isometry"], "").refused(&["has no isometry-dual"]);
}

#[test]
fn decode_answers_every_line_and_fails_with_status_1() {
    assert_eq!(
        run(&["encode", SMALL, "--encoding", "evaluation"], "1 1 1\n").text(),
        "1 0 2 3 1 0 0 1\n"
    );
    for decoder in ["fast", "matrix"] {
        let input = "0 0 2 1 1 0 0 1\n? ? ? ? ? 0 0 1\n? ? 2 3 1 0 0 0\n";
        let outcome =
            run(&["decode", SMALL, "--output", "codeword", "--decoder", decoder, "--trace"], input);
        assert_eq!(
            (outcome.status, &outcome.stdout[..]),
            (1, &b"1 0 2 3 1 0 0 1\nFAIL\n1 0 2 3 1 0 0 1\n"[..])
        );
        assert!(
            outcome.stderr.contains("Candidate (3, 3)")
                && outcome.stderr.contains("first on line 2")
        );
    }
}

#[test]
fn word_files_read_the_same_however_they_are_written() {
    let twice = |line: &str| format!("{line}\n{line}");
    let plain = "0 0 2 1 1 0 0 1";
    let texts = [
        format!("\u{FEFF}# received\r\n\r\n{plain} # first\r\n  {plain}  \r\n"),
        format!("{plain}\r{plain}\r"),
        format!("sep=;\n{};;\n;;;;\n", twice("0;0;2;1;1;0;0;1")),
        twice("0\t0\t2\t1\t1\t0\t0\t1"),
        twice("\"0\",\"0\",\"2\",\"1\",\"1\",\"0\",\"0\",\"1\","),
        twice("0x00 0X0 0x2 0x01 1 0 0 1"),
        twice("(0, 0, a, 1, 1, 0, 0, 1)"),
        twice("[    1     0     a a + 1     1     0     0     1]"),
        twice("1 0 α α² α^3 0 0 a^0"),
        twice("(1, 0, z2, z2 + 1, 1, 0, 0, 1)"),
        twice("0.0 0. 2.000000000000000000e+00 1.0 1 0 0 1"),
        twice("GF([0, 0, 2, 1, 1, 0, 0, 1], order=2^2)"),
        twice("[np.uint8(0), np.int64(0), 2, 1, 1, 0, 0, np.uint8(1)]"),
        format!("[[{plain}]\n [0 0 2 1\n  1 0 0 1]]"),
        "array([[0, 0, 2, 1, 1, 0, 0, 1],\n       [0, 0, 2, 1, 1, 0, 0, 1]], dtype=uint8)".into(),
        "[[0,0,2,1,1,0,0,1],[0,0,2,1,1,0,0,1]]".into(),
        twice("[ 0*Z(2), 0*Z(2), Z(2^2), Z(2)^0, Z(4)^3, 0*Z(4), 0*Z(2), Z(2,2)^0 ]"),
        twice("w := [ Z(2)^0, 0*Z(2), Z(4), Z(4)^2, Z(2)^0, 0*Z(2), 0*Z(2), Z(2) ];;"),
        twice("(  1   0   w w^2   1   0   0   1) // Magma"),
        twice("[ 1, 0, $.1, $.1^2, 1, 0, 0, F.1^3 ]"),
        format!("% MATLAB\nr = [{plain};{plain}]; % two rows"),
        format!("[{plain}; % first\n {plain};\n]"),
        twice("[0;0;2;1;1;0;0;1]"),
    ];
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{}", texts[8]).encode_utf16().flat_map(to_bytes).collect()
    };
    let others = [
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        [b"# caf\xe9\n", twice(plain).as_bytes()].concat(),
    ];
    for input in texts.iter().map(|text| text.clone().into_bytes()).chain(others) {
        assert_eq!(
            run(&DECODE, &input).text(),
            "1 1 1\n1 1 1\n",
            "{}",
            String::from_utf8_lossy(&input)
        );
    }
}

#[test]
fn unclear_files_are_refused_with_the_line_and_the_cause() {
    let cases: [(&[u8], &str); 15] = [
        (b"0 0 2 1 1 0 0", "7 symbols, but this code needs 8"),
        (b"0 0 2 1 1 0 0 4", "4 is not in GF(4)"),
        (b"0 0 2 1 1 0 0 -1", "-1 is not in GF(4)"),
        (b"0 0 2 1 1 0 0 1.5", "`1.5` is not a symbol"),
        (b"0 0 2 1 1 0 0 1.000", "`1.000` is not a symbol"),
        (b"0 0 2 1 1 0 0 1%", "`1%` is not a symbol"),
        (b"0 0 2 1 1 0 0 Z(8)", "`Z(8)` is not in GF(4)"),
        (b"[0 0 2 1 1 0 0; 1 0 0 2 1 1 0 0 1]", "16 symbols"),
        (b"[0;0;2;1;1;0;0;1;0;0;2;1;1;0;0;1]", "16 symbols"),
        (b"0,0,,1,1,0,0,1", "empty field"),
        (b"#N/A,0,2,1,1,0,0,1", "spreadsheet"),
        (b"[0 0 2 ... 0 0 1]", "NumPy"),
        (b"[0 0 2 1 1 0 0 1", "never closed"),
        (b"0 0 2 1 1 0 0 1]", "closes no bracket"),
        (b"0\0 \x000\0", "UTF-16"),
    ];
    for (line, cause) in cases {
        let outcome = run(&DECODE, [b"0 0 2 1 1 0 0 1\n\n", line].concat());
        outcome.refused(&["line 3", cause]);
        assert_eq!(outcome.stdout, b"1 1 1\n");
    }
    run(&DECODE, "0 ".repeat(20 << 20)).refused(&["line 1", "longer than"]);
    run(&["encode", SMALL], "1 ? 1").refused(&["line 1", "erased"]);
    run(&["encode", SMALL, "no-such-file"], "").refused(&["no-such-file"]);
    run(&["info", "hermitian:q=6,k=1"], "").refused(&["prime power"]);
}

/// The LLRs of the codeword 1 0 2 3 1 0 0 1, whose message is 1 1 1.
const LLRS: [&str; 16] = [
    "1.5", "-1.5", "0.25", "2.0", "-1.5", "1e-05", "-3.0", "-0.5", "1.5", "-1.5", "4.0", "1.5",
    "1.5", "1.5", "0.5", "-2.5",
];
const SYMBOLS: [&str; 8] = ["1", "0", "2", "3", "1", "0", "0", "1"];

fn decode_llrs(input: impl AsRef<[u8]>) -> Outcome {
    run(&[&DECODE[..], &["--llrs", "--strategy", "gmd"]].concat(), input)
}

/// `row` with the values in place of its `@`, each written as `value` with itself for the `@`.
fn written(values: &[&str], row: &str, value: &str, separator: &str) -> String {
    let values: Vec<_> = values.iter().map(|text| value.replace('@', text)).collect();
    row.replace('@', &values.join(separator))
}

#[test]
fn values_are_read_out_of_what_programs_print_around_them() {
    for (rows, value) in [
        ("[@]\n[@]", "np.float64(@)"),
        ("[[@], [@]]", "np.float32(@)"),
        ("(@)\n(@)", "numpy.longdouble('@')"),
        ("@\n@", "np.float16(@)"),
        ("[@]\n[@]", "np.str_('@')"),
        ("[@]\n[@]", "Decimal('@')"),
        ("[@]\n[@]", "tensor(@, dtype=torch.float64)"),
        ("[@]\n[@]", "GF(@, order=2^2)"),
        ("[array([@], dtype=float32), array([@],\n      dtype=float32)]", "@"),
        ("array([[@],\n       [@]], dtype='>f4')", "@"),
        ("array([[@],\n       [@]], dtype='<U32')", "'@'"),
        ("tensor([[@], [@]], device='cuda:0', grad_fn=<MulBackward0>)", "@"),
        ("array(array(@), array(@))", "@"),
        ("rows = np.array([[@], [@]])", "@"),
        ("first <- c(@)\nsecond = (@)", "@"),
        ("Float64[@]\nUInt8[@]", "@"),
    ] {
        let (llrs, words) =
            (written(&LLRS, rows, value, ", "), written(&SYMBOLS, rows, value, ", "));
        for outcome in [decode_llrs(llrs), run(&DECODE, words)] {
            assert_eq!(
                (outcome.text(), &*outcome.stderr),
                ("1 1 1\n1 1 1\n", ""),
                "{rows} {value}"
            );
        }
    }
    let messages = "[np.float64(1.0), np.float64(2.0)]";
    assert_eq!(run(&["encode", "line:q=3,k=1"], messages).text(), "1 1 1\n2 2 2\n");
}

#[test]
fn decimal_commas_are_named() {
    for (value, separator) in [("@", ";"), ("@", "\t"), ("@", " "), ("\"@\"", ","), ("@", "; ")] {
        let llrs = written(&LLRS, "@", value, separator).replace('.', ",");
        decode_llrs(llrs).refused(&["31 numbers", "`1,5`", "decimal comma"]);
        let word = written(&SYMBOLS, "@", &value.replace('@', "@,0"), separator);
        run(&DECODE, word).refused(&["16 symbols", "`1,0`", "decimal comma"]);
    }
    decode_llrs(["1,5"; 16].join(",")).refused(&["32 numbers", "decimal commas"]);
    run(&["encode", "line:q=2048,k=2"], "\"1,023\",7").refused(&["`1,023`", "thousands"]);

    // Pairs of whole numbers look the same, so a line of the right length is read, with a warning.
    let pairs = decode_llrs("3,3;3,3;3,3;3,3;3,3;3,3;3,3;3,3\n".repeat(2));
    assert_eq!(
        (pairs.text(), pairs.stderr.matches("decimal comma").count()),
        ("0 0 0\n0 0 0\n", 1)
    );
    let matlab = run(&["encode", "line:q=3,k=2"], "[1,1;2,2]");
    assert_eq!((matlab.text(), &*matlab.stderr), ("1 1 1\n2 2 2\n", ""));
    assert!(!decode_llrs(["1.5"; 17].join(", ")).stderr.contains("comma"));
}

#[test]
fn other_ways_of_saving_are_refused_with_their_cause() {
    let row = |row: &str| written(&LLRS[1..], row, "@", ",").into_bytes();
    for (text, cause) in [
        (LLRS.join("\n").into_bytes(), "has 1 number, but this code needs 16: put all"),
        (row("0,1.5,@"), "index=False"),
        (row(",@"), "is empty"),
        (row("@,(1.5)"), "position 15: `(1.5)` is not a plain number"),
        (row("@,log(3)"), "`(3)` is not a plain number"),
        (row("[@, ..., 1.5]"), "NumPy left values out"),
        (row("[np.float64(nan), @]"), "`nan` marks a missing value"),
        (row("[-- @]"), "`--` marks a missing value"),
        (row("Run 7\n1.5,@"), "needs # before it"),
        (b"\x93NUMPY\x01\0v\0{'descr': '<f8'".to_vec(), "numpy.savetxt"),
        (b"PK\x03\x04\x14\0".to_vec(), ".xlsx"),
        (b"MATLAB 5.0 MAT-file, Platform".to_vec(), "writematrix"),
    ] {
        decode_llrs(text).refused(&["line 1", cause]);
    }
    run(&DECODE, SYMBOLS.join("\n")).refused(&["has 1 symbol, but"]);
    run(&["encode", "line:q=3,k=1"], "[1 1\n1]").refused(&["message of 1 symbol:"]);
}

#[test]
fn each_line_is_answered_before_the_next_arrives() {
    let mut child = command(&DECODE).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for line in [
        "0 0 2 1 1 0 0 1\n",
        "0 0 2 1 1 0 0 1\r\n\n# a comment that is longer than any word of this code\n",
    ] {
        input.write_all(line.as_bytes()).unwrap();
        assert_eq!(output.next().unwrap().unwrap(), "1 1 1");
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_quietly_and_a_full_disk_with_a_message() {
    let show = || command(&["show", "hermitian:q=8,k=400", "generator"]);
    let mut child = show().stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
    if cfg!(target_os = "linux") {
        let output = show().stdout(std::fs::File::create("/dev/full").unwrap()).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("No space left"));
    }
}

#[test]
fn the_environment_chooses_the_back_end() {
    let bench = |backend| {
        command(&["bench", SMALL, "--json", "--burst"])
            .env("AGCODES_SIMD", backend)
            .output()
            .unwrap()
    };
    let report: serde_json::Value = serde_json::from_slice(&bench("scalar").stdout).unwrap();
    assert_eq!(
        json!([report["backend"], report["errors"], report["failure_rate"]]),
        json!(["scalar", 2, 0.0])
    );
    for key in [
        "setup_ms",
        "encode_mb_s",
        "clean_mb_s",
        "decode_mb_s",
        "batch_decode_mb_s",
        "decode_p99_us",
    ] {
        assert!(report[key].as_f64().unwrap() > 0.0, "{key}");
    }
    assert_eq!(bench("mmx").status.code(), Some(2));
}

#[test]
fn the_help_names_every_family() {
    let help = run(&["--help"], "");
    for family in ["hermitian", "norm-trace", "gen-hermitian", "suzuki", "klein", "line", "plane"] {
        assert!(help.text().contains(&format!(" {family}")), "{family}");
    }
}

#[test]
fn completions_name_the_commands() {
    assert!(run(&["completions", "bash"], "").text().contains("parity-check"));
}

/// In GF(16), GAP's Z(4) is α⁵, which is α² + α.
#[test]
fn gaps_subfields_are_embedded_as_gap_does() {
    assert_eq!(run(&["encode", "line:q=16,k=2,points=0-1"], "Z(4) Z(16)^4").text(), "6 3\n");
    run(&["encode", "line:q=7,k=1"], "$.1").refused(&["not a symbol"]);
}

#[test]
fn a_header_of_column_numbers_is_pointed_out() {
    for (text, is_suspect) in [
        ("0,1,2\n3,1,0\n", true),
        ("0\t1\t2\n3\t1\t0\n", true),
        ("0 1 2\n", false),
        ("3,1,0\n0,1,2\n1,1,1", false),
    ] {
        let outcome = run(&["encode", SMALL], text);
        assert_eq!(outcome.text().lines().count(), text.lines().count());
        assert_eq!(outcome.stderr.contains("line 1 looks like a header"), is_suspect, "{text}");
    }
    run(&["encode", SMALL], ",0,1,2\n0,3,1,0\n").refused(&["header", "4 symbols"]);
    run(&DECODE, "0,1,2,3,4,5,6,7\n").refused(&["line 1", "header"]);
}

#[test]
fn info_tells_how_an_equation_was_read() {
    let outcome = run(&["info", "plane:field=9,eq=y^2=x^3+4x+1,k=1"], "");
    assert!(
        outcome.text().contains("y^2=x^3+(α+1)x+1")
            && outcome.text().contains("not taken modulo 3")
    );
    assert!(!run(&["info", "plane:field=9,eq=y^2=x^3+2x+1,k=1"], "").text().contains("read as"));
}

#[test]
fn one_parity_symbol_fills_one_erasure() {
    assert_eq!(run(&["decode", "line:q=3,k=2"], "? 1 1").text(), "1 1\n");
}

#[test]
fn export_writes_the_tables_of_the_microcontroller_example() {
    let example = include_str!("../../../../examples/cortex-m4/src/code.rs").replace('\r', "");
    assert!(run(&["export", "hermitian:q=4,k=32"], "").text() == example);
    run(&["export", "hermitian:q=3,k=9"], "").refused(&["GF(9)", "GF(2^m) with m ≤ 8"]);
}
