//! Tables against the bounds of each code, and designs against a search that builds every code.

use agcodes_bounds::Rule;
use agcodes_core::{Code, Curve, Design, Divisor, Field, Place};
use agcodes_search::{Error, Table, Target, design, exact_distance, exact_distance_with};

fn check_rows(curve: &Curve, table: &Table, dual: bool) {
    assert!(table.skipped().is_empty() && !table.rows().is_empty());
    // These never pass another bound, so a table may leave them out.
    let may_lack = [
        Rule::KirfelPellikaan,
        Rule::Unsplit,
        Rule::Coordinates,
        Rule::DuursmaPark,
        Rule::DuursmaKirov,
    ];
    for row in table.rows() {
        let code = Code::new(curve, row.design()).unwrap();
        let code = if dual { code.dual().unwrap() } else { code };
        let bounds = code.bounds();
        assert_eq!((table.n(), row.k(), row.best()), (code.n(), code.k(), bounds.best()), "{code}");
        let is_compared = |rule: &&Rule| table.rules().contains(rule) || !may_lack.contains(rule);
        for &rule in Rule::ALL.iter().filter(is_compared) {
            assert_eq!(row.get(rule), bounds.get(rule).map(|bound| bound.value()), "{code} {rule}");
        }
    }
}

#[test]
fn tables_equal_the_bounds_of_each_code() {
    let names = [
        "line:q=7",
        "hermitian:q=3",
        "klein",
        "suzuki:q=8",
        "norm-trace:q=2,r=3",
        "gen-hermitian:q=2,r=3",
        "plane:field=13,eq=y^2=x^5+x+2",
        "plane:field=9,eq=x^3y+y^3+x",
        "tower:q=2,level=3",
    ];
    for curve in names.map(|name| name.parse::<Curve>().unwrap()) {
        for dual in [false, true] {
            check_rows(&curve, &Table::one_point(&curve, dual).unwrap(), dual);
            check_rows(&curve, &Table::improved(&curve, dual).unwrap(), false);
            if curve.places().count() > 1 {
                check_rows(&curve, &Table::two_point(&curve, dual).unwrap(), dual);
            }
            let rest = curve.places().fold(Divisor::default(), |sum, place| sum.with(place, 1));
            let divisors = (-6..100).map(|b| rest.with(Place::Q, b));
            check_rows(&curve, &Table::of_divisors(&curve, divisors, dual).unwrap(), dual);
        }
    }
}

#[test]
fn tables_refuse_mixed_places_and_no_rows() {
    let (curve, divisors) = (Curve::klein(), ["3Q", "P+3Q"].map(|text| text.parse().unwrap()));
    for (table, part) in [
        (Table::of_divisors(&curve, divisors, true), "the same places"),
        (Table::of_divisors(&curve, [], true), "`0`"),
        (Table::of_divisors(&curve, std::iter::repeat(divisors[0]), true), "too many"),
    ] {
        assert!(table.unwrap_err().to_string().contains(part), "{part}");
    }
}

#[test]
fn hermitian_distances_equal_the_order_bound() {
    for q in [2, 3, 4, 5, 7, 8, 9] {
        for dual in [false, true] {
            let table = Table::one_point(&Curve::hermitian(q).unwrap(), dual).unwrap();
            assert_eq!(table.rows().len(), q * q * q - usize::from(dual));
            for row in table.rows() {
                assert_eq!(row.get(Rule::Hermitian), row.get(Rule::Order), "q = {q}: {row:?}");
                assert_eq!(row.get(Rule::Hermitian), Some(row.best() as i64), "q = {q}: {row:?}");
            }
        }
    }
}

#[test]
fn extreme_divisors_give_the_zero_code_or_the_whole_space() {
    for curve in ["suzuki:q=8,G=5P+", "klein:G=P+R+", "plane:field=13,eq=y^2=x^5+x+2,G="] {
        for (sign, dual) in [("", ""), ("", ",dual"), ("-", ""), ("-", ",dual")] {
            let name = format!("{curve}{sign}999999999999Q{dual}").replace("+-", "-");
            let code: Code = name.parse().unwrap();
            assert_eq!(code.k(), if sign.is_empty() == dual.is_empty() { code.n() } else { 0 });
            assert_eq!(
                code.bounds().best(),
                if code.k() == 0 { code.n() + 1 } else { 1 },
                "{code}"
            );
        }
    }
}

#[test]
fn no_shortened_code_on_a_curve_beats_the_design() {
    let (field, length) = (Field::new(8).unwrap(), 30);
    let mut rivals = vec![];
    for name in ["suzuki:q=8", "klein", "norm-trace:q=2,r=3", "gen-hermitian:q=2,r=3"] {
        let curve: Curve = name.parse().unwrap();
        let kinds = [Design::Dimension, Design::Improved, Design::ImprovedDual];
        for kind in (1..curve.points().len()).flat_map(|value| kinds.map(|kind| kind(value))) {
            let code = Code::new(&curve, kind).unwrap();
            rivals.extend(code.shorten(code.n().saturating_sub(length)));
        }
    }
    rivals.retain(|code| code.k() > 0);
    let rate = |code: &Code| code.k() as f64 / code.n() as f64;
    for distance in [2, 5, 8, 13, 24] {
        let codes = design(&field, length, Target::Distance(distance)).unwrap();
        assert!(codes.iter().all(|code| code.n() <= length && code.distance() >= distance));
        let mut rivals = rivals.iter().filter(|rival| rival.distance() >= distance);
        assert!(rivals.all(|rival| rate(rival) <= rate(&codes[0])), "{codes:?}");
    }
    for least in [0.2, 0.5, 0.8, 1.0] {
        let codes = design(&field, length, Target::Rate(least)).unwrap();
        assert!(codes.iter().all(|code| code.n() <= length && rate(code) >= least));
        let mut rivals = rivals.iter().filter(|rival| rate(rival) >= least);
        assert!(rivals.all(|rival| rival.distance() <= codes[0].distance()), "{codes:?}");
    }
}

#[test]
fn no_shortened_code_on_a_curve_corrects_more_than_the_design_by_radius() {
    let (field, length) = (Field::new(8).unwrap(), 50);
    let suzuki = Curve::suzuki(8).unwrap();
    let kinds = [Design::Dimension, Design::Improved, Design::ImprovedDual];
    let designs = (1..65).flat_map(|value| kinds.map(|kind| kind(value)));
    let rivals = designs.filter_map(|kind| Code::new(&suzuki, kind).unwrap().shorten(14).ok());
    let rivals: Vec<Code> = rivals.filter(|rival| rival.k() > 0).collect();
    let rate = |code: &Code| code.k() as f64 / code.n() as f64;
    for radius in [0, 3, 4, 9] {
        let best = &design(&field, length, Target::Radius(radius)).unwrap()[0];
        assert!(best.n() <= length && best.radius() >= radius, "{best}");
        assert!(
            rivals.iter().all(|rival| rival.radius() < radius || rate(rival) <= rate(best)),
            "{best}"
        );
    }
    for least in [0.3, 0.7] {
        let best = &design(&field, length, Target::RateByRadius(least)).unwrap()[0];
        assert!(best.n() <= length && rate(best) >= least, "{best}");
        assert!(
            rivals.iter().all(|rival| rate(rival) < least || rival.radius() <= best.radius()),
            "{best}"
        );
    }
    assert!(
        design(&field, length, Target::Radius(25)).unwrap_err().to_string().contains("0 to 24")
    );
}

#[test]
fn the_design_tries_the_tower_and_the_maximal_curves() {
    for (size, length, family) in
        [(16, 190, "tower:q=4,level=3"), (64, 224, "gk:q=2"), (1024, 1100, "ggs:q=2,r=5")]
    {
        let codes = design(&Field::new(size).unwrap(), length, Target::Rate(0.5)).unwrap();
        assert!(codes.iter().any(|code| code.to_string().starts_with(family)), "{codes:?}");
    }
}

#[test]
fn the_exact_search_reports_its_progress_and_keeps_its_limit() {
    let code: Code = "suzuki:q=8,k=53".parse().unwrap();
    let mut reports = vec![];
    let exact = exact_distance_with(&code, u64::MAX, |at| reports.push(at)).unwrap();
    assert_eq!(exact.word().unwrap().iter().filter(|&&symbol| symbol != 0).count(), 6);
    assert!(reports.len() > 1 && reports.is_sorted_by_key(|at| at.done));
    assert!(reports.iter().all(|at| at.done <= at.total && at.lower <= 6 && 6 <= at.upper));
    let refusal = exact_distance_with(&code, 1000, |_| panic!("no search may start"));
    assert!(matches!(refusal, Err(Error::TooMuchWork { lower: 5, limit: 1000, .. })));
}

#[test]
fn the_exact_search_takes_wide_symbols_and_the_zero_code() {
    let code: Code = "plane:field=289,eq=y^2=x^3+x,k=3,points=0-19".parse().unwrap();
    let exact = exact_distance(&code).unwrap();
    assert!((17..=18).contains(&exact.distance()));
    assert!(code.syndromes(exact.word().unwrap()).unwrap().iter().all(|&symbol| symbol == 0));
    let zero = exact_distance(&"line:q=4,k=0".parse().unwrap()).unwrap();
    assert_eq!((zero.distance(), zero.word()), (5, None));
}

/// The distances are Yang and Kumar's. Random information sets miss most of these words.
#[test]
fn every_hermitian_code_gets_a_word_of_its_true_distance() {
    for (q, dual) in [(4, ""), (5, ""), (5, ",dual")] {
        for m in 0..q * q * q + q * (q - 1) - 1 {
            let code: Code = format!("hermitian:q={q},G={m}Q{dual}").parse().unwrap();
            let exact =
                exact_distance_with(&code, 0, |_| ()).unwrap_or_else(|e| panic!("{code}: {e}"));
            let word = exact.word().unwrap();
            let weight = word.iter().filter(|&&symbol| symbol != 0).count();
            assert_eq!([exact.distance(), weight], [code.distance(); 2], "{code}");
            assert!(code.syndromes(word).unwrap().iter().all(|&symbol| symbol == 0), "{code}");
        }
    }
}
