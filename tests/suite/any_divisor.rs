//! Divisors on any places, the new families and subfield subcodes, against what is known of them.

use crate::common::*;
use agcodes::{Code, Curve, Design, Field, ndarray::Array2, semigroups::ArfSemigroup};
use agcodes_curves::internal::DivisorInternals;

fn row_space(code: &Code) -> Array2<u16> {
    code.field().echelon_form(code.generator_matrix().unwrap().view()).unwrap()
}

/// A printed function at (x, y), read by the usual rules; `None` where a denominator is 0.
fn evaluate(field: &Field, text: &str, point: &[u16]) -> Option<u16> {
    let last_outside_brackets = |operators: &str| {
        let mut depth = 0;
        text.char_indices().rev().find(|&(_, c)| {
            depth += i32::from(c == ')') - i32::from(c == '(');
            depth == 0 && operators.contains(c)
        })
    };
    let part = |text: &str| evaluate(field, text, point);
    match ["+", "*/", "^"].into_iter().find_map(last_outside_brackets) {
        Some((at, '+')) => Some(field.add(part(&text[..at])?, part(&text[at + 1..])?)),
        Some((at, '*')) => Some(field.mul(part(&text[..at])?, part(&text[at + 1..])?)),
        Some((at, '/')) => field.div(part(&text[..at])?, part(&text[at + 1..])?),
        Some((at, _)) => Some(field.pow(part(&text[..at])?, text[at + 1..].parse().unwrap())),
        None => match text {
            "x" | "x1" => Some(point[0]),
            "y" | "x2" => Some(point[1]),
            "x3" => Some(point[2]),
            _ => text.parse().ok().or_else(|| part(&text[1..text.len() - 1])),
        },
    }
}

#[test]
fn printed_functions_have_the_values_of_the_generator_matrix() {
    for name in [
        "plane:field=16,eq=x^5+y^5+1,k=20",
        "plane:field=17,eq=y^2=x^2(x^3+2x+1),G=3(0;0).0-(0;0).1+4Q",
        "plane:field=13,eq=y^2=x^3+x,G=2(0;0)+3[x-3;y-2]-(3;11)",
        "hermitian:q=3,G=4[x^3+x+3;y-(x^2+x+1)]",
        "line:q=16,G=2[x^3+x+1]-Q",
        "tower:q=3,level=3,k=20",
    ] {
        let code = code(name);
        let (field, points, generator) =
            (code.field(), code.points(), code.generator_matrix().unwrap());
        let values = |function: &agcodes::Monomial| -> Vec<Option<u16>> {
            let text = function.to_string();
            let plain = |point: &agcodes::Point| {
                point.is_affine().then(|| evaluate(field, &text, point.coordinates()))?
            };
            points.iter().map(plain).collect()
        };
        let mut compared = 0;
        for (function, row) in code.basis().iter().zip(generator.rows()) {
            for (value, &entry) in values(function).into_iter().zip(row) {
                assert!(value.is_none_or(|value| value == entry), "{name}: {function}");
                compared += usize::from(value.is_some());
            }
        }
        assert!(2 * compared > generator.len(), "{name}");
        // The divisor's own basis is another, whose functions are words of the code too.
        for function in code.divisor().map_or(vec![], |divisor| divisor.basis().unwrap()) {
            let values = values(&function);
            let unknown: Vec<usize> = (0..code.n()).filter(|&at| values[at].is_none()).collect();
            let mut word: Vec<u16> = values.iter().map(|value| value.unwrap_or(0)).collect();
            let mut decoder = code.decoder();
            let changes = decoder.correct(&mut word, &unknown).unwrap();
            assert!(
                changes.iter().all(|change| unknown.contains(&change.position())),
                "{name}: {function}"
            );
        }
    }
}

#[test]
fn built_in_families_typed_as_equations_give_the_same_codes() {
    for name in [
        "hermitian:q=3",
        "norm-trace:q=2,r=3",
        "gen-hermitian:q=2,r=3",
        "gen-hermitian:q=3,r=3",
        "suzuki:q=8",
        "klein",
        "line:q=7",
    ] {
        let built_in: Curve = name.parse().unwrap();
        let typed = Curve::plane(built_in.field(), built_in.equation()).unwrap();
        assert_eq!(
            (typed.genus(), typed.semigroup()),
            (built_in.genus(), built_in.semigroup()),
            "{name}"
        );
        let n = built_in.points().len() - 1;
        for k in [1, n / 3, n / 2, n - 2] {
            let [ours, theirs] =
                [&typed, &built_in].map(|curve| Code::new(curve, Design::Dimension(k)).unwrap());
            assert_eq!(
                (row_space(&ours), ours.radius()),
                (row_space(&theirs), theirs.radius()),
                "{ours}"
            );
        }
        // The built-in curve takes these from its monomials, if it names P.
        for (a, b) in [(0, 5), (2, n as i64 / 2), (-3, n as i64 - 2), (7, -1)] {
            let text =
                format!("{a}(0;0){b:+}[1/x;{}]", if name == "line:q=7" { "y" } else { "1/y" });
            let [ours, theirs] = [&typed, &built_in]
                .map(|curve| Code::from_divisor(&curve.divisor(&text).unwrap()).unwrap());
            assert_eq!(row_space(&ours), row_space(&theirs), "{ours}");
            assert_eq!(theirs.design() == Design::AnyDivisor, name.starts_with("gen"), "{theirs}");
        }
    }
}

/// Its generators z = x⁵ + y⁴ and w = x·y⁴ + z⁴ obey the rule that fixes a basis, once y⁸ is rewritten.
#[test]
fn the_typed_suzuki_curve_gets_the_generators_of_the_literature() {
    let basis = code("plane:field=8,eq=y^8+y=x^10+x^3,k=5").basis();
    let texts: Vec<_> = basis.iter().map(ToString::to_string).collect();
    assert_eq!(texts, ["1", "x", "y", "x^5+y^4", "x^6+x*y^4+y^2"]);
}

#[test]
fn the_tower_has_the_semigroups_of_the_paper() {
    for (q, level) in [(2, 1), (2, 5), (2, 6), (3, 2), (3, 4), (4, 3), (5, 3), (8, 2)] {
        let curve = Curve::tower(q, level).unwrap();
        let semigroup = ArfSemigroup::garcia_stichtenoth(q as u64, level as u32)
            .unwrap()
            .to_semigroup()
            .unwrap();
        assert_eq!(
            (curve.semigroup(), curve.genus() as u64),
            (semigroup.clone(), semigroup.genus())
        );
        let n = (q * q - q) * q.pow(level as u32 - 1);
        assert!(curve.points()[..n].is_sorted_by_key(|point| point.coordinates().to_vec()));
        let code = Code::new(&curve, Design::Dimension(n / 2)).unwrap();
        assert_eq!(code.n(), n);
        check_code(&code, 1);
    }
}

#[test]
fn the_gk_and_ggs_curves_are_maximal_and_their_codes_decode() {
    for (name, genus) in [("gk:q=2", 10), ("gk:q=3", 99), ("ggs:q=2,r=3", 10), ("ggs:q=2,r=5", 46)]
    {
        let curve: Curve = name.parse().unwrap();
        let size = curve.field().order();
        assert_eq!(
            (curve.genus(), curve.points().len()),
            (genus, size + 1 + 2 * genus * size.isqrt())
        );
        // A wrong pole order or a wrong point would make the products inconsistent.
        let code = Code::new(&curve, Design::Dimension(30)).unwrap();
        let short =
            code.on_points(&(0..code.n()).step_by(code.n() / 200).collect::<Vec<_>>()).unwrap();
        check_code(&short, 1);
        check_code(&short.dual().unwrap(), 1);
    }
}

#[test]
fn a_code_with_no_spare_place_corrects_an_error_or_erasure_at_its_last_position_too() {
    for name in ["hermitian:q=3,G=4[x^3+x+3;y-(x^2+x+1)]", "hermitian:q=4,G=4[x^2+x+8],dual"] {
        let code = code(name);
        assert_eq!(code.n(), code.curve().unwrap().points().len());
        assert!(
            code.trace(&vec![0u8; code.n()], &[])
                .unwrap_err()
                .to_string()
                .contains("name a rational place")
        );
        let (mut rng, last) = (rng(5), code.n() - 1);
        let message: Vec<u16> = random_symbols(&code, code.k(), &mut rng);
        for (first, erasures) in [(0, vec![]), (code.n() - code.radius(), vec![]), (0, vec![last])]
        {
            let mut word = code.encode(&message).unwrap();
            let count = (code.max_erasures() - erasures.len()) / 2;
            let positions: Vec<usize> = (first..first + count).chain(erasures.clone()).collect();
            Damage::new(&code).add_random(&mut word, &positions, &mut rng);
            assert_eq!(code.decode_with_erasures(&word, &erasures).unwrap(), message, "{name}");
        }
        for steps in ["shorten=3", "puncture=2", "points=27-0", "points=0-20"] {
            check_code(&self::code(&format!("{name},{steps}")), 1);
        }
    }
}

/// The words c over GF(2) with Σ c_i·x_i^j/g(x_i) = 0 for all j below the degree t of g.
#[test]
fn a_binary_goppa_code_has_goppas_checks_and_corrects_t_errors() {
    // The polynomials are those of GF(8) and GF(32), which have no root in these fields.
    for (size, polynomial, t) in [(16, "x^3+x+1", 3), (64, "x^5+x^2+1", 5), (512, "x^5+x^2+1", 5)] {
        let code = code(&format!("line:q={size},G=[{polynomial}]-Q,dual,subfield=2"));
        let field = Field::new(size).unwrap();
        let m = field.degree();
        let checks = Array2::from_shape_fn((t * m, size), |(row, x)| {
            let below = evaluate(&field, polynomial, &[x as u16]).unwrap();
            field.div(field.pow(x as u16, (row / m) as u64), below).unwrap() >> (row % m) & 1
        });
        let kernel = code.field().kernel(checks.view()).unwrap();
        assert_eq!(row_space(&code), code.field().echelon_form(kernel.view()).unwrap());
        assert_eq!((code.radius(), code.distance()), (t, 2 * t + 1), "{code}");
        check_code(&code, 1);
    }
}

#[test]
#[ignore = "takes a release build"]
fn a_goppa_code_near_the_size_limit_still_corrects_t_errors() {
    assert_eq!(code("line:q=65536,G=[x^34+x+a]-Q,dual,subfield=2").radius(), 34);
}

#[test]
fn a_subfield_subcode_is_the_words_that_lie_in_the_subfield() {
    for (name, size) in [
        ("line:q=16,k=4", 4),
        ("line:q=9,G=[x^2+3]+Q", 3),
        ("line:q=8,G=[x^2+x+1]+2Q,dual", 2),
        ("hermitian:q=2,G=3Q,dual", 2),
        ("hermitian:q=2,G=[x^3+x+1]", 2),
        ("hermitian:q=2,G=-Q", 2),
        ("hermitian:q=2,k=8", 2),
        ("hermitian:q=2,improved=3", 2),
        ("reed-muller:q=4,m=2,r=2", 2),
        ("klein:k=3", 8),
    ] {
        let whole = code(name);
        let (subcode, order) = (whole.subfield(size).unwrap(), whole.field().order());
        let is_inside = |&symbol: &u16| whole.field().pow(symbol, size as u64) == symbol;
        let message = |i: usize| {
            (0..whole.k() as u32).map(|j| (i / order.pow(j) % order) as u16).collect::<Vec<_>>()
        };
        let words = (0..order.pow(whole.k() as u32))
            .map(message)
            .filter(|message| message.iter().all(is_inside));
        let count =
            words.filter(|message| whole.encode(message).unwrap().iter().all(is_inside)).count();
        assert_eq!(count, size.pow(subcode.k() as u32), "{subcode}");
        assert!(subcode.radius() >= whole.radius(), "{subcode}");
        check_code(&subcode, 1);
        if subcode.k() > 1 && subcode.n() > subcode.k() {
            check_code(&subcode.shorten(1).unwrap().puncture(1).unwrap(), 1);
        }
    }
    check_code(&code("line:q=729,k=190,points=0-99+300-200,subfield=27"), 1);
}

/// Its parity is the remainder of the shifted message by the polynomial with those roots.
#[test]
fn the_recipe_gives_the_standard_cyclic_reed_solomon_code() {
    for (size, n, r, c) in [(16, 15, 4, 1), (256, 204, 16, 0), (256, 255, 32, 112), (11, 10, 3, 2)]
    {
        let field = Field::new(size).unwrap();
        let points: Vec<usize> = (0..n).rev().map(|i| usize::from(field.exp(i)) - 1).collect();
        let code = code(&format!("line:q={size},G={}P+{}Q,dual", -c, c + r - 1))
            .on_points(&points)
            .unwrap();
        let mut generator = vec![1];
        for root in (c..c + r).map(|i| field.exp(i)) {
            let (shifted, scaled) =
                ([&generator[..], &[0]].concat(), [&[0], &generator[..]].concat());
            generator = shifted
                .iter()
                .zip(scaled)
                .map(|(&a, b)| field.sub(a, field.mul(root, b)))
                .collect();
        }
        let message: Vec<u16> = random_symbols(&code, (n - r) as usize, &mut rng(3));
        let mut rest = [message.clone(), vec![0; r as usize]].concat();
        for start in 0..message.len() {
            let factor = rest[start];
            rest[start..]
                .iter_mut()
                .zip(&generator)
                .for_each(|(a, &b)| *a = field.sub(*a, field.mul(factor, b)));
        }
        let parity = rest[message.len()..].iter().map(|&symbol| field.neg(symbol));
        assert_eq!(
            code.encode(&message).unwrap(),
            message.iter().copied().chain(parity).collect::<Vec<_>>()
        );
    }
}

#[test]
fn places_are_ordered_by_their_centre_and_then_by_their_slopes() {
    let names = |name: &str| {
        name.parse::<Curve>().unwrap().points().iter().map(|point| point.name()).collect::<Vec<_>>()
    };
    assert_eq!(names("plane:field=3,eq=xy=1"), ["(1;1)", "(2;2)", "(0;inf)", "(inf;0)"]);
    assert_eq!(names("plane:field=2,eq=x=1"), ["(1;0)", "(1;1)", "(1;inf)"]);
    // Four branches at the origin: two of slope 0 that part at the next blow-up, then 2, then vertical.
    let curve: Curve = "plane:field=5,eq=x(y-2x)(y-3x^2)(y-x^2)+x^9+y^7".parse().unwrap();
    for (branch, functions) in ["y/x^2-1", "y/x^2-3", "y/x-2", "x/y"].into_iter().enumerate() {
        let [named, found] = [format!("(0;0).{branch}"), format!("[x;y;{functions}]")]
            .map(|text| curve.divisor(&text).unwrap());
        assert_eq!((named.only_point(), found.only_point()), (Some(branch), Some(branch)));
    }
}

#[test]
fn a_divisor_on_the_named_places_gets_their_name_however_it_is_written() {
    for (written, printed) in [
        ("hermitian:q=4,G=30[1/x]+2(0;0)", "hermitian:q=4,G=2P+30Q"),
        ("klein:G=4(inf;0)+poles(y)", "klein:G=3Q+4R"),
        ("line:q=7,G=3(inf)-(0)", "line:q=7,G=-P+3Q"),
        ("plane:field=16,eq=x^5+y^5+1,G=9(∞;∞).4", "plane:field=16,eq=x^5+y^5+1,G=9(inf;inf).4"),
        (
            "hermitian:q=2, g = +1*( a ; A^2 ) − 01q + 3 Poles(X)",
            "hermitian:q=2,G=(a;a^2)-Q+3poles(x)",
        ),
    ] {
        assert_eq!(code(written).to_string(), printed);
    }
}
