//! Any curve, any divisor and subfield subcodes, against SageMath's function fields.

use crate::common::*;
use agcodes::{
    Code, Curve,
    bounds::exact_distance,
    ndarray::{Array2, Axis},
};
use agcodes_curves::internal::PointInternals;
use serde_json::Value;

fn cases(kind: &str, count: usize) -> Vec<Value> {
    let file: Value = serde_json::from_str(include_str!("../data/curves.json")).unwrap();
    let all = file["cases"].as_array().unwrap().iter();
    let cases: Vec<Value> = all.filter(|case| case["kind"] == kind).cloned().collect();
    assert_eq!(cases.len(), count);
    cases
}

fn text<'a>(case: &'a Value, key: &str) -> &'a str {
    case[key].as_str().unwrap()
}

fn table(value: &Value) -> Vec<Vec<u16>> {
    serde_json::from_value(value.clone()).unwrap()
}

/// Compares a figure, if the case has it.
fn expect(case: &Value, key: &str, found: usize) {
    assert!(case[key].is_null() || case[key] == found, "{}: {key} is {found}", case["case"]);
}

fn check_distance(case: &Value, code: &Code) {
    if !case["minimum_distance"].is_null() {
        expect(case, "minimum_distance", exact_distance(code).unwrap().distance());
        assert!(code.distance() as u64 <= case["minimum_distance"].as_u64().unwrap(), "{code}");
    }
}

#[test]
fn plane_curves_have_the_same_genus_places_and_row_space() {
    for case in cases("curve", 24).iter().filter(|case| !text(case, "curve").starts_with("tower")) {
        let curve: Curve = text(case, "curve").parse().unwrap();
        let divisor = curve.divisor(text(case, "divisor")).unwrap();
        let code = Code::from_divisor(&divisor).unwrap();
        expect(case, "genus", curve.genus());
        expect(case, "places_degree1", curve.points().len());
        expect(case, "degree", divisor.degree() as usize);
        expect(case, "dimension", divisor.basis().unwrap().len());
        expect(case, "n", code.n());
        expect(case, "k", code.k());
        if let Some(gaps) = case["weierstrass_gaps"].as_array() {
            let at = divisor.to_string().replacen('7', "", 1);
            assert!(gaps.iter().eq(curve.weierstrass_semigroup(&at).unwrap().gaps()), "{code}");
        }

        // SageMath's matrix has the smooth affine points first, and the others in any order.
        let points = code.points();
        let (smooth, others): (Vec<usize>, Vec<usize>) =
            (0..code.n()).partition(|&at| points[at].is_affine() && !points[at].is_labelled());
        let coordinates: Vec<_> = smooth.iter().map(|&at| points[at].coordinates()).collect();
        assert_eq!(coordinates, table(&case["smooth_affine"]["points"]), "{code}");
        let generator = code.generator_matrix().unwrap();
        let reduced = |columns: &[usize]| {
            code.field().echelon_form(generator.select(Axis(1), columns).view()).unwrap()
        };
        assert_eq!(
            rows(&reduced(&smooth)),
            table(&case["smooth_affine"]["generator_rref"]),
            "{code}"
        );
        if let Some(stored) = case["other_columns"].as_array() {
            let whole = reduced(&[&smooth[..], &others].concat());
            let found = others.iter().zip(smooth.len()..).map(|(&at, column)| {
                let name = points[at].name().replace('Q', "(inf;inf)");
                format!("{} {:?}", name.split('.').next().unwrap(), whole.column(column).to_vec())
            });
            let expected = stored.iter().map(|other| {
                let centre =
                    format!("({};{})", other["centre"][0], other["centre"][1]).replace('"', "");
                format!(
                    "{centre} {:?}",
                    serde_json::from_value::<Vec<u16>>(other["column"].clone()).unwrap()
                )
            });
            let [mut found, mut expected] = [found.collect::<Vec<_>>(), expected.collect()];
            found.sort();
            expected.sort();
            assert_eq!(found, expected, "{code}");
        }

        check_distance(case, &code);
        let goppa =
            [code.n() as i64 - divisor.degree(), divisor.degree() + 2 - 2 * curve.genus() as i64];
        for (code, goppa) in [code.clone(), code.dual().unwrap()].iter().zip(goppa) {
            assert!(code.k() == 0 || code.max_erasures() as i64 >= goppa - 1, "{code}");
            check_code(code, 2);
        }
    }
}

#[test]
fn the_tower_has_the_same_row_space_on_its_split_points() {
    let mut towers = cases("curve", 24);
    towers.retain(|case| text(case, "curve").starts_with("tower"));
    assert_eq!(towers.len(), 3);
    for case in &towers {
        let code = code(&format!("{},G={}", text(case, "curve"), text(case, "divisor")));
        let curve = code.curve().unwrap();
        expect(case, "genus", curve.genus());
        expect(case, "dimension", code.divisor().unwrap().basis().unwrap().len());
        if let Some(orders) = case["least_pole_orders"].as_array() {
            assert_eq!(orders, curve.semigroup().apery_set());
        }
        let points = table(&case["smooth_affine"]["points"]);
        let split: Vec<usize> = (0..points.len()).filter(|&at| points[at][0] != 0).collect();
        assert!(
            code.points()
                .iter()
                .map(|point| point.coordinates())
                .eq(split.iter().map(|&at| &points[at][..]))
        );
        let stored = table(&case["smooth_affine"]["generator_rref"]);
        let stored =
            Array2::from_shape_fn((stored.len(), split.len()), |(i, j)| stored[i][split[j]]);
        let reduced = |matrix: Array2<u16>| code.field().echelon_form(matrix.view()).unwrap();
        assert_eq!(reduced(code.generator_matrix().unwrap()), reduced(stored), "{code}");
        check_code(&code, 2);
    }
}

#[test]
fn an_equation_that_is_no_curve_is_refused_for_the_same_reason() {
    for case in cases("refuse", 6) {
        let message = text(&case, "curve").parse::<Curve>().unwrap_err().to_string();
        let reason = match text(&case, "reason") {
            "not absolutely irreducible" => {
                format!("splits into {} conj", case["splits_in_extension_of_degree"])
            }
            "reducible" => "is reducible".into(),
            other => other.into(),
        };
        assert!(message.contains(&reason), "{message}");
    }
}

#[test]
fn subfield_subcodes_have_the_same_dimension_and_matrix() {
    for case in cases("subfield", 4) {
        let name = text(&case, "code");
        let subcode = code(name);
        expect(&case, "n", subcode.n());
        expect(&case, "k", subcode.k());
        let digits = |row: &Vec<u16>| row.iter().map(ToString::to_string).collect::<String>();
        let found: Value = rows(&subcode.generator_matrix().unwrap()).iter().map(digits).collect();
        assert_eq!(found, case["generator_rref"], "{name}");
        check_distance(&case, &subcode);
        check_code(&subcode, 1);
        for (m, k) in case["k_for_each_m"].as_array().into_iter().flatten().enumerate() {
            let name =
                format!("{},G={m}Q,subfield={}", subcode.curve().unwrap(), subcode.field().order());
            assert_eq!(k, code(&name).k(), "{name}");
        }
    }
}
