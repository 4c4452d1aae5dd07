//! Names as people write them: homogeneous points, and notes on likely misreadings.

use crate::common::*;
use agcodes::{Code, Curve};
use agcodes_curves::internal::DivisorInternals;

fn refusal(name: &str) -> String {
    name.parse::<Code>().unwrap_err().to_string()
}

#[test]
fn a_homogeneous_equation_takes_homogeneous_points_and_functions() {
    const CUBIC: &str = "plane:field=4,eq=Y^2Z+YZ^2+X^3";
    let elliptic = code(&format!("{CUBIC},G=3(0:1:0)"));
    assert_eq!((elliptic.n(), elliptic.k()), (8, 3));
    for (curve, homogeneous, affine) in [
        (CUBIC, "3[0:a:0]", "3Q"),
        (CUBIC, "2(0;1;0)+(a:a^2:a)", "2Q+(1;a)"),
        (CUBIC, "2poles(X/Z)+[(X+Z)/Z]", "2poles(x)+[x+1]"),
        ("klein:", "2(0:0:1)+3(0:1:0)+4(1:0:0)", "2P+3Q+4R"),
        ("line:q=7", "3(1:0)+(4:2)", "3Q+(2)"),
        // Two places lie on the one point at infinity, and two on the node.
        ("plane:field=11,eq=y^2=x^2(x^4+3x+1)", "3(0:1:0).1+(0:0:5).0", "3(inf;inf).1+(0;0).0"),
    ] {
        let [ours, theirs] = [homogeneous, affine].map(|text| code(&format!("{curve},G={text}")));
        assert_eq!(ours.points(), theirs.points(), "{ours}");
        check_algebra(&ours, &mut rng(1));
        assert_eq!(ours.generator_matrix(), theirs.generator_matrix(), "{ours}");
    }
}

/// The Fermat cubic has three points at infinity, where x and y are both infinite.
#[test]
fn each_point_at_infinity_is_the_place_in_its_direction() {
    let curve: Curve = "plane:field=7,eq=X^3+Y^3+Z^3".parse().unwrap();
    for slope in [3, 5, 6] {
        let difference = format!("(2:{}:0)-[1/x;y/x-{slope}]", 2 * slope % 7);
        let difference = curve.divisor(&difference).unwrap();
        assert_eq!((difference.named_points().len(), difference.degree()), (1, 0), "{slope}");
    }
}

#[test]
fn a_wrong_homogeneous_point_is_refused_with_its_cause() {
    for (divisor, cause) in [
        ("(0:0:0)", "not all 0"),
        ("(0:1)", "three elements"),
        ("(0:1:inf)", "three elements"),
        ("(1:1:0)", "a point of the curve"),
        ("(5:1:1)", "a point of the curve"),
        ("(0:1:0)", "a branch from .0 to .1"),
        ("[Z]", "forms of the same degree"),
    ] {
        let message = refusal(&format!("plane:field=11,eq=y^2=x^2(x^4+3x+1),G={divisor}"));
        assert!(message.contains(cause), "{divisor}: {message}");
    }
}

#[test]
fn a_repeated_zero_counts_once_and_a_note_gives_the_other_reading() {
    let once = code("line:q=16,G=[x^4]-Q,dual,subfield=2");
    assert_eq!((once.n(), once.k()), (15, 11));
    let [note] = once.notes() else { panic!("{:?}", once.notes()) };
    let advised = note.split_once("write ").unwrap().1;
    // The Goppa code of x⁴ is the BCH code that corrects two errors.
    let goppa = code(&format!("line:q=16,G={advised}-Q,dual,subfield=2"));
    assert_eq!((goppa.n(), goppa.k(), goppa.radius(), goppa.notes()), (15, 7, 2, &[][..]));
}

#[test]
fn dual_applies_first_and_a_note_names_the_code_whose_checks_were_meant() {
    for (name, k, meant_k) in [
        ("line:q=16,G=0P+8Q,subfield=2,dual", 0, 10),
        ("line:q=16,k=5,shorten=2,dual,puncture=1", 9, 11),
    ] {
        let read = code(name);
        let [note] = read.notes() else { panic!("{name}: {:?}", read.notes()) };
        let other = code(note.split_once("parity-check matrix of ").unwrap().1);
        assert_eq!(
            (read.k(), other.parity_check_matrix().unwrap().nrows()),
            (k, meant_k),
            "{name}"
        );
    }
    assert!(code("line:q=16,k=9,shorten=2,subfield=2").notes()[0].contains("`points=`"));
    assert!(code("plane:field=9,eq=y^2=x^3+4,k=2").notes()[0].contains("not taken modulo 3"));
    for plain in ["link", "line:q=16,G=[x^2+x+8]-Q,dual,subfield=2,shorten=1"] {
        assert!(code(plain).notes().is_empty(), "{plain}");
    }
}
