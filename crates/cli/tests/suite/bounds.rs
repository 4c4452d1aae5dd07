//! The commands for bounds, and the examples, against the figures of the papers.

#[allow(dead_code, reason = "its main only prints")]
#[path = "../../../../examples/beelen.rs"]
mod beelen;
#[allow(dead_code, reason = "its main only prints")]
#[path = "../../../../examples/suzuki_sequence.rs"]
mod suzuki_sequence;
#[allow(dead_code, reason = "its main only prints")]
#[path = "../../../../examples/tower.rs"]
mod tower;

use crate::common::Outcome;
use agcodes::{
    Code, Curve, Place,
    bounds::{Rule, exact_distance},
};
use serde_json::{Value, json};

fn papers(part: &str) -> Value {
    let all: Value =
        serde_json::from_str(include_str!("../../../../tests/data/bounds.json")).unwrap();
    all[part].clone()
}

fn run(line: &str) -> Outcome {
    crate::common::run(&line.split(' ').collect::<Vec<_>>(), "")
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn column(table: &Value, key: &str) -> Value {
    list(&table["rows"]).iter().map(|row| row[key].clone()).collect()
}

#[test]
fn the_example_gives_beelens_example_8_and_tables() {
    let (klein, suzuki) = (papers("klein"), papers("suzuki_two_point"));
    for (divisor, code) in klein["codes"].as_object().unwrap() {
        let found = beelen::example_8(divisor.parse().unwrap()).unwrap();
        assert_eq!(json!(found), json!([code["P"], code["PQ"], code["PQR"]]), "{divisor}");
    }
    let found = beelen::new_non_gaps(&Curve::klein(), Place::P, Place::Q, 7).unwrap();
    assert_eq!(json!(found), klein["new_elements"]["H(P;iQ)"]);
    for a in [1, 2] {
        let found = beelen::suzuki_table(a).unwrap();
        for (index, key) in ["b", "d_f", "d_o"].into_iter().enumerate() {
            let found: Value = found.iter().map(|column| column[index]).collect();
            assert_eq!(found, suzuki[format!("table_{a}")][key]);
        }
    }
    let found = beelen::new_non_gaps(&Curve::suzuki(8).unwrap(), Place::Q, Place::P, 12).unwrap();
    assert_eq!(json!(found), suzuki["table_3"]);
}

#[test]
fn the_example_gives_the_suzuki_sequence() {
    let (found, expected) = (suzuki_sequence::sequence().unwrap(), papers("suzuki"));
    assert_eq!(json!(found.dimension_set), expected["dimension_set"]);
    assert_eq!(json!(found.counts), expected["lambda_star_counts"]);
    assert_eq!(json!(found.improved), expected["m_below_64_where_goppa_is_improved"]);
}

#[test]
fn the_example_and_the_command_give_the_towers_bounds() {
    for (name, case) in papers("tower")["cases"].as_object().unwrap() {
        let (q, level) = name.strip_prefix("q=").unwrap().split_once(",n=").unwrap();
        let found = tower::breakpoints(q.parse().unwrap(), level.parse().unwrap()).unwrap();
        assert_eq!(json!(found), case["l_i"], "{name}");
        let report = run(&format!("semigroup --tower {q}:{level} --json")).json();
        let found = ["genus", "conductor", "breakpoints"].map(|key| &report[key]);
        assert_eq!(found, ["genus", "conductor", "l_i"].map(|key| &case[key]), "{name}");
    }
}

#[test]
fn no_bound_exceeds_a_known_distance_and_the_search_finds_it() {
    let mut known = vec![];
    let mut by_dimension = |name: &str, dual: &str, distances: &Value| {
        let codes = list(distances).iter().zip(1..);
        known.extend(codes.map(|(distance, k)| (format!("{name}k={k}{dual}"), distance.clone())));
    };
    by_dimension("klein:", "", &papers("klein_23")["true_distance"]);
    by_dimension("klein:", ",dual", &papers("klein_23")["true_dual_distance_from_k_1"]);
    for (q, distances) in papers("hermitian")["true_distance"].as_object().unwrap() {
        by_dimension(&format!("hermitian:q={q},"), "", distances);
    }
    for (k, distance) in papers("suzuki")["true_distance"].as_object().unwrap() {
        known.push((format!("suzuki:q=8,k={k}"), distance.clone()));
    }
    for row in list(&papers("klein")["table"]) {
        let b = row[1].as_i64().unwrap();
        known.push((format!("klein:G={}P{b:+}Q+0R,dual", row[0]), row[5].clone()));
    }
    for row in list(&papers("klein_21")["codes"]) {
        known.push((format!("klein:G={0}P+{0}Q+{0}R", row[0]), row[3].clone()));
    }
    for (name, distance) in known {
        let code: Code = name.parse().unwrap();
        assert!(code.distance() as u64 <= distance.as_u64().unwrap(), "{code}");
        assert_eq!(distance, exact_distance(&code).unwrap().distance(), "{code}");
    }
}

#[test]
fn two_point_hermitian_codes_get_their_true_distance() {
    for (q, rows) in papers("hermitian_two_point")["cases"].as_object().unwrap() {
        for row in list(rows) {
            let name = format!("hermitian:q={q},G={}P+{}Q,dual", row[0], row[1]);
            let code: Code = name.parse().unwrap();
            let bounds = code.bounds();
            let [goppa, d_o] =
                [Rule::Goppa, Rule::Unsplit].map(|rule| bounds.get(rule).unwrap().value());
            assert_eq!(&json!([row[0], row[1], code.k(), goppa, d_o, code.distance()]), row);
        }
    }
}

#[test]
fn bounds_come_with_witnesses() {
    let report = run("bounds suzuki:q=8,G=2P+28Q,dual --json").json();
    let values = ["goppa", "floor", "d_o", "best", "hermitian"].map(|key| &report[key]);
    assert_eq!(json!(values), json!([4, 8, 7, 8, null]));
    let steps = list(&report["witnesses"]["beelen"]["steps"]).iter();
    let counted =
        steps.filter(|step| step["skipped"] == false).map(|step| step["nu"].as_u64().unwrap());
    assert_eq!(counted.min().unwrap(), report["beelen"].as_u64().unwrap());
    assert_eq!(report["order"], list(&report["witnesses"]["order"]["set"]).len());

    let report = run("bounds reed-muller:q=2,m=4,r=1,puncture=1 --exact --json").json();
    assert_eq!(json!(["goppa", "order", "exact"].map(|key| &report[key])), json!([null, 7, 7]));
    assert_eq!(list(&report["word"]).iter().filter(|&symbol| symbol != 0).count(), 7);
    assert_eq!(run("bounds hermitian:q=3,G=6P+5Q,dual --json").json()["near_order"], 5);
}

#[test]
fn each_table_of_the_papers_is_one_command() {
    let suzuki = papers("suzuki_two_point");
    let table = run("table suzuki:q=8 --dual -a 2 -b 24..28 --json").json();
    assert_eq!(column(&table, "floor"), suzuki["table_2"]["d_f"]);
    assert_eq!(column(&table, "d_o"), suzuki["table_2"]["d_o"]);
    assert_eq!(json!([table["hasse_weil_serre"], table["geil_matsumoto"]]), json!([79, 65]));
    let table = run("table klein --non-gaps --format json").json();
    for (key, elements) in papers("klein")["new_elements"].as_object().unwrap() {
        assert_eq!(&column(&table, key), elements);
    }
    let table = run("table klein --multiples P+Q+R --json").json();
    assert_eq!(list(&table["rows"]).len(), 10);
    for (row, expected) in list(&table["rows"]).iter().zip(list(&papers("klein_21")["codes"])) {
        assert_eq!([&row["k"], &row["goppa"]], [&expected[1], &expected[2]]);
    }
    let table = run("table suzuki:q=8 --improved --json").json();
    for (delta, dimensions) in papers("suzuki")["dimensions_by_delta"].as_object().unwrap() {
        let row = &table["rows"][delta.parse::<usize>().unwrap() - 1];
        assert_eq!(&json!([row["k"], row["one_point_k"]]), dimensions);
    }
}

#[test]
fn a_table_is_also_csv_and_a_chart() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("chart.svg");
    let arguments = ["table", "hermitian:q=2", "--format", "csv", "--svg", path.to_str().unwrap()];
    let outcome = crate::common::run(&arguments, "");
    let lines: Vec<_> = outcome.text().lines().collect();
    assert!(lines.len() == 9 && lines[0].starts_with("G,k,") && lines[3].starts_with("3Q,3,5,5,"));
    let svg = std::fs::read_to_string(path).unwrap();
    assert!(["<svg", "improved_goppa", "beelen", "floor"].iter().all(|part| svg.contains(part)));
}

#[test]
fn semigroups_equal_those_of_gap() {
    for case in list(&papers("semigroups")["cases"]) {
        let report = run(&format!("semigroup {} --json", case["generators"])).json();
        for (key, value) in case.as_object().unwrap().iter().filter(|entry| entry.0 != "generators")
        {
            assert_eq!(&report[key], value, "{key} of {}", case["generators"]);
        }
    }
}

#[test]
fn semigroups_answer_questions() {
    let report =
        run("semigroup --gaps 1,2,4 --contains 4,5 --a-set 8 --redundancy 3 --json").json();
    assert_eq!(report["minimal_generators"], json!([3, 5, 7]));
    assert_eq!(report["contains"], json!([[4, false], [5, true]]));
    assert_eq!(report["a_set"], json!([[8, [0, 3, 5, 8]]]));
    assert_eq!(report["redundancy"], json!([[3, 4]]));
    assert_eq!(run("semigroup --inductive 2:1,3:4 --json").json()["conductor"], 12);
    let genus = ((1u128 << 50) - 1).pow(2).to_string();
    assert_eq!(run("semigroup --tower 2:100 --json").json()["genus"], genus);
    let large = run("semigroup 4,180738,234949,253363 --contains 180742,253359");
    assert!(large.text().contains("180742:yes, 253359:no"));
    assert_eq!(run("near-order --sigma 1:1,2:2,3:3,4:4 -l 3 -m 5 --json").json()["near_order"], 4);
}

#[test]
fn designed_codes_have_the_listed_figures() {
    let report = run("design --field 9 --length 24 --rate 1/2 --json").json();
    assert!(list(&report["rows"]).len() >= 3);
    for row in list(&report["rows"]) {
        let info = run(&format!("info {} --json", row["code"].as_str().unwrap())).json();
        ["n", "k", "distance", "radius"].iter().for_each(|&key| assert_eq!(row[key], info[key]));
    }
}

#[test]
fn bad_input_is_refused() {
    run("semigroup 4000000007,4000000009").refused(&["4000000007", "limit"]);
    run("semigroup 4,6").refused(&["divisor 2"]);
    run("semigroup 3,x").refused(&["`x`"]);
    run("semigroup 3,4 --checks 2").refused(&["Arf"]);
    run("near-order hermitian:q=3 -l 1 -m 2").refused(&["at least 5"]);
    run("bounds suzuki:q=8,k=53 --exact --work-limit 1e3")
        .refused(&["from 5 to 6", "--work-limit"]);
    run("bounds hermitian:q=16,k=3584,shorten=1 --exact").refused(&["limit"]);
    run("table gen-hermitian:q=2,r=3 --two-point").refused(&["only Q"]);
    run("table klein -a 0..4000000 -b 0..4000000").refused(&["number of rows"]);
    run("design --field 16 --length 10 --distance 11").refused(&["1 to 10"]);
    run("design --field 16 --length 10 --rate 0/0").refused(&["rate"]);
    run("design --field 6 --length 10 --rate 0.5").refused(&["6"]);
}

#[test]
fn a_distance_that_a_theorem_gives_is_exact_with_or_without_a_word() {
    let found = run("bounds hermitian:q=5,G=87Q --exact --json").json();
    let weight = list(&found["word"]).iter().filter(|&symbol| symbol != 0).count();
    assert_eq!((&found["exact"], weight), (&json!(125 - 87), 125 - 87));
    // The link code is too large for a search.
    let known = run("bounds link --exact --json").json();
    assert_eq!((&known["exact"], &known["word"]), (&json!(4096 - 3703), &Value::Null));
}
