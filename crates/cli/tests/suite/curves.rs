//! `curve`, and the other commands on curves and divisors that users type.

use serde_json::json;

use crate::common::*;

const NODE: &str = "plane:field=5,eq=y^2=x^2(x+1)";

#[test]
fn only_a_smooth_affine_point_is_a_pair_in_json() {
    let points = json!(["(0;0).0", "(0;0).1", [3, 1], [3, 4], [4, 0], "(inf;inf)"]);
    assert_eq!(run(&["show", NODE, "points", "--json"], "").json(), points);
    let code = run(&["show", &format!("{NODE},G=2(3;1)+0(0;0).1"), "points", "--json"], "");
    assert_eq!(code.json(), json!(["(0;0).0", [3, 4], [4, 0], "(inf;inf)"]));
    assert_eq!(run(&["show", "klein", "points"], "").text().lines().count(), 24);
    assert_eq!(
        run(&["show", "plane:field=5,eq=x^4+y^4+1", "points", "--json"], "").json(),
        json!([])
    );
    run(&["show", NODE, "basis"], "").refused(&["G=, k="]);
    run(&["show", "lnk", "points"], "").refused(&["preset `lnk`"]);
}

#[test]
fn a_curve_gives_its_semigroup_at_any_place_and_a_basis() {
    // The Weierstrass points of a hyperelliptic curve are its branch points.
    let at = |place| run(&["curve", "plane:field=7,eq=y^2=x^8-1", "--at", place, "--json"], "");
    assert_eq!(at("(1;0)").json()["gaps"], json!([1, 3, 5]));
    assert_eq!(at("(inf;inf).0").json()["gaps"], json!([1, 2, 3]));
    at("poles(x)").refused(&["`poles(x)`", "one rational place"]);

    let pointless =
        run(&["curve", "plane:field=5,eq=x^4+y^4+1", "--divisor", "poles(x)", "--json"], "").json();
    assert_eq!(
        [&pointless["semigroup"], &pointless["basis"]],
        [&json!(null), &json!(["1", "y", "x"])]
    );
    run(&["table", "plane:field=5,eq=x^4+y^4+1"], "").refused(&["no rational place"]);
    run(&["semigroup", "--curve", "plane:field=5,eq=x^4+y^4+1"], "")
        .refused(&["no rational place"]);
    run(&["curve", "klein", "--divisor", "[x,y]"], "").refused(&["`;`"]);
}

#[test]
fn the_tower_counts_the_places_that_are_no_coordinates() {
    // Level 1 is the line; the others are SageMath's counts.
    for (level, places) in [(1, 5), (2, 8), (3, 14)] {
        let curve = run(&["curve", &format!("tower:q=2,level={level}"), "--json"], "").json();
        assert_eq!(curve["points"], places);
    }
}

#[test]
fn a_table_names_codes_that_exist() {
    let curve = "plane:field=9,eq=x^3y+y^3+x";
    let row = run(&["table", curve, "--json"], "").json()["rows"][3].clone();
    let code =
        run(&["info", &format!("{curve},G={}", row["G"].as_str().unwrap()), "--json"], "").json();
    assert_eq!([&code["k"], &code["distance"]], [&row["k"], &row["best"]]);
}

#[test]
fn the_design_ranks_by_radius() {
    let best = |target: &[&str]| {
        let arguments = [&["design", "--field", "8", "--length", "50", "--json"], target].concat();
        run(&arguments, "").json()["rows"][0]["radius"].as_u64().unwrap()
    };
    assert!(best(&["--distance", "7"]) < 3 && best(&["--radius", "3"]) >= 3);
    assert!(best(&["--rate", "0.72", "--rank", "radius"]) >= best(&["--rate", "0.72"]));
}

#[cfg(unix)]
#[test]
fn streams_take_the_new_codes_within_their_limits() {
    let folder = Folder::new();
    for name in [
        "plane:field=16,eq=x^5+y^5+1,k=40",
        "hermitian:q=4,G=4[x^2+x+8]",
        "line:q=256,k=200,subfield=2",
        "tower:q=4,level=2,k=20",
    ] {
        let script = format!(
            "seq 3000 | agcodes protect --code '{name}' - -o - | agcodes recover - -o - | tail -n 1"
        );
        assert_eq!(folder.shell(&script).text(), "3000\n", "{name}");
    }
    let protect = |name| run(&["protect", "--code", name, "-", "-o", "-"], "data");
    protect("hermitian:q=16,k=4000,subfield=2").refused(&["subfield", "2048"]);
    protect("tower:q=4,level=4,k=300").refused(&["generators", "1048576"]);
}

#[test]
fn info_says_how_it_read_a_name() {
    let name = "line:q=16,G=[x^4]-Q,subfield=2,dual";
    let notes = run(&["info", name, "--json"], "").json()["notes"].clone();
    let text = run(&["info", name], "");
    for (index, part) in ["`dual` applies before `subfield=`", "poles(1/(x^4))"].iter().enumerate()
    {
        assert!(notes[index].as_str().unwrap().contains(part) && text.text().contains(part));
    }
    assert_eq!(run(&["info", "link", "--json"], "").json()["notes"], json!([]));
}
