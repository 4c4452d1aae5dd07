//! What must hold on every curve, on seeded random equations. Half of them are made singular.

use crate::common::*;
use agcodes::{Backend, BuildError, Code, Curve, CurveDivisor, Field};
use agcodes_curves::internal::DivisorInternals;
use rand::{
    RngExt,
    seq::{IndexedRandom, index::sample},
};
use rayon::prelude::*;

/// The coefficient of x^i·y^j, as (i, j, coefficient).
type Terms = Vec<(usize, usize, usize)>;

/// `AGCODES_SWEEP_ROUNDS` multiplies the seeds.
fn seeds(count: u64) -> impl ParallelIterator<Item = Rng> {
    (0..count * rounds() as u64).into_par_iter().map(rng)
}

fn random_terms(size: usize, most: usize, rng: &mut Rng) -> Terms {
    // Without its low terms the curve is singular at the origin, and few terms leave deep
    // singularities at infinity.
    let lowest = *[0, 0, 2, 3].choose(rng).unwrap();
    let mut terms = Terms::new();
    for index in 0..rng.random_range(3..9) {
        let degree = rng.random_range(lowest..=most);
        // One term in each variable alone keeps x and y from being factors.
        let i = [0, degree].get(index).copied().unwrap_or_else(|| rng.random_range(0..=degree));
        if !terms.iter().any(|term| (term.0, term.1) == (i, degree - i)) {
            terms.push((i, degree - i, rng.random_range(1..size)));
        }
    }
    terms
}

/// The homogeneous equation, with these three expressions for X, Y and Z.
fn substituted(terms: &Terms, [x, y, z]: [&str; 3]) -> String {
    let degree = terms.iter().map(|term| term.0 + term.1).max().unwrap();
    let term = |&(i, j, c): &(usize, usize, usize)| {
        format!("{c}({x})^{i}({y})^{j}({z})^{}", degree - i - j)
    };
    terms.iter().map(term).collect::<Vec<_>>().join("+")
}

/// `None` if the equation is no curve. Nothing here is near a limit.
fn plane(size: usize, equation: &str) -> Option<Curve> {
    match Curve::plane(&Field::new(size).unwrap(), equation) {
        Ok(curve) => Some(curve),
        Err(BuildError::Invalid { expected, .. }) if expected.contains("irreducible") => None,
        Err(error) => panic!("{equation} over GF({size}): {error}"),
    }
}

fn random_curve(rng: &mut Rng) -> (Terms, Option<Curve>) {
    let size = *[2, 3, 4, 5, 7, 8, 9, 13, 16, 25, 27].choose(rng).unwrap();
    let terms = random_terms(size, 6, rng);
    let curve = plane(size, &substituted(&terms, ["x", "y", "1"]));
    (terms, curve)
}

/// A sum of terms of any kind. It may be empty.
fn random_divisor(curve: &Curve, rng: &mut Rng) -> String {
    let size = curve.field().order();
    let spares_no_place = rng.random_bool(0.4);
    let mut text = String::new();
    for _ in 0..30 {
        let [a, b] = [0; 2].map(|_| rng.random_range(0..size));
        let places = match rng.random_range(0..5) {
            0 => curve.points().choose(rng).map_or("Q".into(), |point| point.name()),
            1 => format!("[x^2+{a}x+{b}]"),
            2 => format!("[y+{a}x^2+{b}]"),
            3 => format!("poles(y/(x+{a}))"),
            _ => format!("[x^3+{a}x+{b};y^{}-y]", size.min(4).pow(3)),
        };
        let spares_one = |divisor: CurveDivisor| !divisor.named_points().is_empty();
        if curve.divisor(&places).is_ok_and(|divisor| !(spares_no_place && spares_one(divisor))) {
            text += &format!("{:+}{places}", rng.random_range(-1..=3));
            if rng.random_bool(0.5) {
                break;
            }
        }
    }
    text
}

fn at_least(found: usize, of: u64, share: u64) {
    assert!(found as u64 * share >= of * rounds() as u64, "only {found} cases were usable");
}

#[test]
fn a_change_of_coordinates_changes_no_genus_count_or_refusal() {
    let accepted = seeds(200).map(|mut rng| {
        let (terms, curve) = random_curve(&mut rng);
        let size = curve.as_ref().map_or(27, |curve| curve.field().order());
        let invariants =
            |curve: Option<Curve>| curve.map(|curve| (curve.genus(), curve.points().len()));
        let of = |variables| invariants(plane(size, &substituted(&terms, variables)));
        let expected = of(["x", "y", "1"]);
        let [a, b, c] = [0; 3].map(|_| rng.random_range(0..size));
        let (sheared, bent) = (format!("x+{a}y+{b}"), format!("y+x^2+{c}x"));
        for variables in [["y", "x", "1"], [&sheared, "y", "1"], ["x", &bent, "1"]] {
            assert_eq!(of(variables), expected, "{terms:?} over GF({size}), {variables:?}");
        }
        // Moving the line at infinity could lose a factor, or a curve that is that line.
        if expected.is_some_and(|(genus, _)| genus > 0) {
            let line = format!("{a}x+{b}y+1");
            for variables in [["x", "y", &line], ["1", "y", "x"], [&sheared, "1", "y"]] {
                assert_eq!(of(variables), expected, "{terms:?} over GF({size}), {variables:?}");
            }
        }
        usize::from(expected.is_some())
    });
    at_least(accepted.sum(), 200, 2);
}

/// The counts over the first g extensions determine the next, by the functional equation of the
/// zeta function. A wrong genus or a missing place would break that, and the Hasse-Weil bound too.
#[test]
fn the_numbers_of_places_obey_weil() {
    let checked = seeds(150).map(|mut rng| {
        let p = *[2usize, 2, 3, 5].choose(&mut rng).unwrap();
        let equation = substituted(&random_terms(p, 6, &mut rng), ["x", "y", "1"]);
        let Some(genus) = plane(p, &equation).map(|curve| curve.genus()) else { return 0 };
        let sizes = (1..=genus as u32 + 1).map(|r| p.pow(r)).take_while(|&size| size <= 729);
        let surplus = |size: usize| {
            let curve = plane(size, &equation).unwrap();
            assert_eq!(curve.genus(), genus, "{curve}");
            assert!(
                curve.points().len().abs_diff(size + 1) <= genus * (4 * size).isqrt(),
                "{curve}"
            );
            curve.points().len() as i64 - size as i64 - 1
        };
        // Newton's identities give the coefficients of the numerator.
        let (sums, mut numerator) = (sizes.map(surplus).collect::<Vec<_>>(), vec![1]);
        for k in 1..=sums.len() {
            numerator.push((1..=k).map(|i| sums[i - 1] * numerator[k - i]).sum::<i64>() / k as i64);
        }
        let Some(&next) = numerator.get(genus + 1) else { return 0 };
        assert_eq!(
            next,
            genus.checked_sub(1).map_or(0, |i| p as i64 * numerator[i]),
            "{equation} over GF({p})"
        );
        usize::from(genus > 0)
    });
    at_least(checked.sum(), 150, 5);
}

#[test]
fn dimensions_obey_riemann_roch_and_ignore_a_principal_divisor() {
    let checked = seeds(150).map(|mut rng| {
        let Some(curve) = random_curve(&mut rng).1 else { return 0 };
        let text = random_divisor(&curve, &mut rng);
        let Ok(divisor) = curve.divisor(&text) else { return 0 };
        let (genus, degree) = (curve.genus() as i64, divisor.degree());
        let dimension = divisor.basis().unwrap().len();
        let least = (degree + 1 - genus).max(0);
        let most = if (0..=2 * genus - 2).contains(&degree) { degree / 2 + 1 } else { least };
        assert!((least..=most).contains(&(dimension as i64)), "{divisor:?}");

        let Ok(moved) = curve.divisor(&format!("{text}+poles((x+1)/(y+x^2))-poles((y+x^2)/(x+1))"))
        else {
            return 0;
        };
        assert_eq!(
            (moved.degree(), moved.basis().unwrap().len()),
            (degree, dimension),
            "{moved:?}"
        );
        for point in curve.points().iter().rev().take(4) {
            let semigroup = curve.weierstrass_semigroup(&point.name()).unwrap();
            let multiple = curve.divisor(&format!("{genus}{}", point.name())).unwrap();
            let elements = (0..=genus as u64).filter(|&m| semigroup.contains(m)).count();
            assert_eq!(
                (semigroup.genus() as i64, multiple.basis().unwrap().len()),
                (genus, elements),
                "{multiple:?}"
            );
        }
        1
    });
    at_least(checked.sum(), 150, 3);
}

/// `check_code` holds G·Hᵀ = 0, both encodings and both decoders.
#[test]
fn codes_and_duals_decode_to_the_goppa_bound() {
    let kinds = seeds(300).map(|mut rng| {
        let Some(curve) = random_curve(&mut rng).1 else { return [0; 2] };
        let Ok(divisor) = curve.divisor(&random_divisor(&curve, &mut rng)) else { return [0; 2] };
        if divisor.named_points().len() == curve.points().len() {
            return [0; 2];
        }
        let code = Code::from_divisor(&divisor).unwrap();
        let (n, degree) = (code.n() as i64, divisor.degree());
        if degree < n {
            assert_eq!(code.k(), divisor.basis().unwrap().len(), "{code}");
        }
        assert_eq!(code.basis().len(), code.k(), "{code}");
        let goppa = [n - degree, degree + 2 - 2 * curve.genus() as i64];
        for (code, goppa) in [code.clone(), code.dual().unwrap()].iter().zip(goppa) {
            assert!(code.k() == 0 || code.max_erasures() as i64 >= goppa - 1, "{code}");
            check_code(code, 1);
        }
        let has_spare_place = !divisor.named_points().is_empty();
        [has_spare_place, !has_spare_place]
            .map(|is_kind| usize::from(is_kind && code.k() > 0 && code.radius() > 0))
    });
    let [with_spare, without] = kinds.reduce(|| [0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
    at_least(with_spare.min(without), 300, 40);
}

/// Names with every step, many of them of one to three symbols, where the special cases are.
#[test]
fn random_names_give_their_parameters_and_search_for_bursts() {
    let built = seeds(600).map(|mut rng| {
        let Some(curve) = random_curve(&mut rng).1 else { return 0 };
        let design = match rng.random_range(0..6) {
            0 => format!("k={}", rng.random_range(0..8)),
            1 => format!("improved={}", rng.random_range(1..6)),
            _ => format!("G={}", random_divisor(&curve, &mut rng)),
        };
        let mut name = format!("{curve},{design}");
        let Ok(whole) = name.parse::<Code>() else { return 0 };
        let count = rng.random_range(1..=whole.n()).min(*[1, 2, 3, 99].choose(&mut rng).unwrap());
        let points: Vec<_> =
            sample(&mut rng, whole.n(), count).iter().map(|p| p.to_string()).collect();
        for step in [
            format!("points={}", points.join("+")),
            "dual".into(),
            format!("subfield={}", curve.field().characteristic()),
            format!("shorten={}", rng.random_range(0..3)),
            format!("puncture={}", rng.random_range(0..3)),
        ] {
            let longer = format!("{name},{step}");
            if rng.random_bool(0.5) && longer.parse::<Code>().is_ok() {
                name = longer;
            }
        }
        let code = code(&name);
        check_parameters(&code);
        for backend in Backend::available().filter(|_| code.n() <= 3) {
            check_code(&on_backend(&code, backend), 1);
        }
        let mut word: Vec<u16> = random_symbols(&code, code.n(), &mut rng);
        if code.decoder().correct_bursts(&mut word, &[]).is_ok() {
            assert!(code.syndromes(&word).unwrap().iter().all(|&symbol| symbol == 0), "{code}");
        }
        1
    });
    at_least(built.sum(), 600, 4);
}

#[test]
fn a_code_of_one_symbol_with_no_spare_place_has_parameters() {
    let code = code("plane:field=3,eq=2y^4+2x^2+2x^2y^2+x^4+2x^6y^4+2x^7,G=4poles(1/x)");
    assert_eq!((code.n(), code.k(), code.max_burst()), (1, 1, 0));
    for backend in Backend::available() {
        check_code(&on_backend(&code, backend), 1);
    }
}
