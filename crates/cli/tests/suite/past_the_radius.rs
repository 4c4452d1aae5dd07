//! `decode` with `--strategy`, its shorthands, `--list` and `--llrs`.

use agcodes::Strategy;
use agcodes_core::internal::StrategyInternals;

use crate::common::{Outcome, run};

fn decode(arguments: &str, input: &str) -> Outcome {
    run(&["decode"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>(), input)
}

fn failed(outcome: &Outcome, output: &str, part: &str) {
    assert_eq!((outcome.status, &*String::from_utf8_lossy(&outcome.stdout)), (1, output));
    assert!(outcome.stderr.contains(part), "{}", outcome.stderr);
}

/// The codeword is 1 2 3 0 1 2 2 1, and the distance 5.
#[test]
fn filling_says_why_it_fails() {
    let fill = |input| decode("hermitian:q=2,G=3Q --fill", input);
    let filled = fill("? ? ? ? ? 2 2 1\n");
    assert_eq!((filled.text(), &*filled.stderr), ("1 2 3\n", ""));
    failed(&fill("0 2 3 0 1 2 2 ?\n"), "FAIL\n", "one of those is wrong");
    failed(&fill("? ? ? ? ? ? 2 1\n"), "FAIL\n", "do not determine");
}

#[test]
fn a_burst_is_marked_as_likely() {
    let word = |wrong: usize| {
        let symbol = |at: usize| if (5..5 + wrong).contains(&at) { 1 + at * at % 15 } else { 0 };
        (0..64).map(|at| format!("{} ", symbol(at))).collect::<String>() + "\n"
    };
    let outcome =
        decode("hermitian:q=4,k=32 --bursts --certainty", &[13, 21, 40].map(word).concat());
    let zeros = ["0"; 32].join(" ");
    failed(&outcome, &format!("{zeros} # proven\n{zeros} # likely\nFAIL\n"), "one burst of 22");
    assert!(outcome.stderr.contains("likely, but not proven: line 2"), "{}", outcome.stderr);
    decode("hermitian:q=2,G=3Q --bursts", "").refused(&["radius"]);
}

#[test]
fn a_list_is_one_line() {
    let list = |arguments: &str, input| decode(&format!("line:q=7,k=1 --list {arguments}"), input);
    assert_eq!(list("--errors 5", "2 2 5 5 5 1 1\n").text(), "5 | 1 | 2\n");
    let codewords = list("--errors 4 --output codeword", "2 2 5 5 ? 0 1\n");
    assert_eq!(codewords.text(), "2 2 2 2 2 2 2 | 5 5 5 5 5 5 5\n");
    failed(&list("--errors 4", "0 1 2 3 4 5 5\n"), "FAIL\n", "within 4 errors");
    failed(&list("--errors 5", "? ? 1 1 1 1 1\n3 3 3 3 3 3 3\n"), "FAIL\n3\n", "at most 4 errors");
    list("--errors 7", "").refused(&["at most 6"]);
    list("--fill --errors 4", "").refused(&["--fill"]);
    decode("line:q=7,k=1 --list", "").refused(&["--errors"]);
}

#[test]
fn llrs_are_read_as_people_save_them() {
    let soft =
        |input: &str| decode("hermitian:q=2,G=3Q --llrs --strategy osd --output codeword", input);
    let plain = "-0.3 -4 5 -0.2 0.4 3 -4 -5 4 -3 5 4 3 4 5 -4\n";
    let numpy =
        "array([-3e-1, -4., inf, -0.2, ?, 3., -4., -5.,\r\n 4., -3., +5., 4., 3., 4., 5., -4.])";
    assert_eq!(soft(&format!("{plain}{numpy}")).text(), "1 0 2 3 1 0 0 1\n".repeat(2));
    for exponent in ["e-60 ", "e60 "] {
        assert_eq!(soft(&plain.replace([' ', '\n'], exponent)).text(), "1 0 2 3 1 0 0 1\n");
    }
    assert!(soft(&"? ".repeat(16)).stderr.contains("not proven"));
    soft("1 2 nan").refused(&["position 2", "`nan`"]);
    soft("1 2 3").refused(&["3 numbers", "16"]);
    decode("line:q=7,k=1 --llrs --strategy gmd", "").refused(&["GF(2^m)"]);
}

/// The word is the codeword of all ones, with one symbol erased.
#[test]
fn every_strategy_takes_symbols_and_llrs() {
    let code = "hermitian:q=4,k=1";
    let (symbols, llrs) =
        (format!("?{}", " 1".repeat(63)), format!("0 0 0 0{}", " 2 2 2 -2".repeat(63)));
    for strategy in Strategy::examples(4) {
        for (options, input) in [("", &symbols), (" --llrs", &llrs), (" --list", &symbols)] {
            let outcome =
                decode(&format!("{code} --certainty --strategy {strategy}{options}"), input);
            assert_eq!(outcome.text(), "1 # proven\n", "{strategy}{options}");
        }
    }
    decode(&format!("{code} --strategy guess"), "").refused(&["guess", "list:errors=T"]);
    decode(&format!("{code} --strategy gmd --fill"), "").refused(&["--fill"]);
}

#[test]
fn a_tie_is_refused_and_its_list_is_not_proven() {
    let tied = |options: &str| decode(&format!("line:q=8,k=1 {options}"), "2 2 2 2 5 5 5 5\n");
    failed(&tied("--strategy list:errors=4"), "FAIL\n", "equally well");
    assert_eq!(tied("--list --errors 4 --certainty").text(), "2 | 5 # likely\n");
}
