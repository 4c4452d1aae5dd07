//! Names as people write them, and everything that must be refused.

use crate::common::*;
use agcodes::{
    BuildError, Code, Curve, Decoder, DecoderKind, Design, Encoder, Error, Field, OrderedBasis,
};
use agcodes_curves::internal::PointInternals;

#[test]
fn names_forgive_spaces_and_case_and_print_one_way() {
    let spellings = [
        (" Hermitian : Q = 2 , g = 3 q ", "hermitian:q=2,G=3Q"),
        ("hermitian:dual,G=40Q−3P,q=4,", "hermitian:q=4,G=-3P+40Q,dual"),
        ("KLEIN:G=0P+12*Q+0R", "klein:G=0P+12Q+0R"),
        ("suzuki:q=8,G=1P+27Q,puncture=1,shorten=2", "suzuki:q=8,G=P+27Q,shorten=2,puncture=1"),
        ("plane:field=11, eq = Y^2 = X^5 + 4, k=6", "plane:field=11,eq=y^2=x^5+4,k=6"),
        ("Reed-Muller:r=1,m=3,q=2,shorten=0", "reed-muller:q=2,m=3,r=1"),
        ("line:q=8,k=2,points=3+2+1+5", "line:q=8,k=2,points=3-1+5"),
    ];
    for (typed, printed) in spellings {
        assert_eq!(code(typed).to_string(), printed);
    }
}

#[test]
fn equations_may_be_written_in_many_ways() {
    let generator =
        |equation| code(&format!("plane:field=13,eq={equation},k=5")).generator_matrix().unwrap();
    for equation in [
        "y**2=x**3+6*x+4",
        "y^2-x^3-6x-4",
        "0=x(x^2+6)+4-yy",
        "2y^2=2(x^3-7x+4)",
        "y^2=x^3+a^5x+α^2",
    ] {
        assert_eq!(generator(equation), generator("y^2=x^3+6x+4"), "{equation}");
    }
    let (typed, built_in) =
        (code("plane:field=16,eq=y^4+y=x^5,G=37Q"), code("hermitian:q=4,G=37Q"));
    assert_eq!(typed.generator_matrix().unwrap(), built_in.generator_matrix().unwrap());
}

#[test]
fn plane_curves_have_exactly_the_points_and_singularities_that_a_search_finds() {
    // y² + hxy + ty = x³ + bx + c can be singular only at a rational point.
    for order in [2, 3, 4, 5, 7, 8, 9] {
        let field = Field::new(order).unwrap();
        let sum = |terms: &[&[u16]]| {
            terms
                .iter()
                .fold(0, |sum, term| field.add(sum, term.iter().fold(1, |p, &f| field.mul(p, f))))
        };
        let [two, three] = [2, 3].map(|integer| (integer % field.characteristic()) as u16);
        for index in (0..order.pow(4)).step_by(if order > 5 { 5 } else { 1 }) {
            let [h, t, b, c] = [0, 1, 2, 3].map(|i| (index / order.pow(i) % order) as u16);
            let plane = field.elements().flat_map(|x| field.elements().map(move |y| [x, y]));
            let points: Vec<_> = plane
                .filter(|&[x, y]| {
                    sum(&[&[y, y], &[h, x, y], &[t, y]]) == sum(&[&[x, x, x], &[b, x], &[c]])
                })
                .collect();
            let singular = |&[x, y]: &[u16; 2]| {
                sum(&[&[two, y], &[h, x], &[t]]) == 0
                    && sum(&[&[h, y]]) == sum(&[&[three, x, x], &[b]])
            };
            let curve = Curve::plane(&field, &format!("y^2+{h}xy+{t}y=x^3+{b}x+{c}")).unwrap();
            assert_eq!(curve.genus(), usize::from(!points.iter().any(singular)), "{curve}");
            let smooth = curve.points().iter().filter(|p| p.is_affine() && !p.is_labelled());
            let expected = points.iter().filter(|point| !singular(point));
            assert!(smooth.map(|p| p.coordinates()).eq(expected.map(|p| &p[..])), "{curve}");
            assert!(curve.genus() == 1 || curve.points().len() == order + 1, "{curve}");
        }
    }
}

#[test]
fn impossible_names_are_refused_with_the_value_and_the_remedy() {
    let cases: &[(&str, &[&str])] = &[
        ("", &["link", "family", "hermitian"]),
        ("hermit:q=4,k=3", &["`hermit`", "hermitian"]),
        ("hermitian:k=3", &["`q=`"]),
        ("hermitian:q=6,k=3", &["`6`", "prime power"]),
        ("hermitian:q=4", &["G=, k="]),
        ("hermitian:q=4,k=3,G=9Q", &["exactly one"]),
        ("hermitian:q=4,k=3,k=4", &["repeated"]),
        ("hermitian:q=4,k=65", &["`65`", "0 to 64"]),
        ("hermitian:q=4,k=-1", &["`-1`", "whole number"]),
        ("hermitian:q=4,k=3,colour=red", &["`colour`", "shorten"]),
        ("hermitian:q=4,k=3,dual=yes", &["`yes`"]),
        ("hermitian:q=4,improved=0", &["1 to 64"]),
        ("hermitian:q=4,G=3R", &["`R`", "P, Q"]),
        ("hermitian:q=4,G=37", &["`37`", "40Q"]),
        ("hermitian:q=4,G=99999999999999999999Q", &["10^12"]),
        ("hermitian:q=4,k=3,shorten=4", &["`4`", "at most 3"]),
        ("hermitian:q=4,k=60,puncture=5", &["`5`", "at most 4"]),
        ("hermitian:q=4,k=2,points=1+1", &["distinct"]),
        ("hermitian:q=4,k=2,points=0-64", &["`64`", "below 64"]),
        ("hermitian:q=4,k=2,points=0-99999999999", &["limit"]),
        ("hermitian:q=128,k=1", &["2097152", "1048576"]),
        ("hermitian:q=81,k=1", &["33554432"]),
        ("suzuki:q=16,k=3", &["8, 32 or 128"]),
        ("line:q=65537,k=3", &["65537", "65536"]),
        ("norm-trace:q=2,r=63,k=1", &["65536"]),
        ("norm-trace:q=2,r=1,k=1", &["at least 2"]),
        ("gen-hermitian:q=2,r=4000000000,k=1", &["65536"]),
        ("reed-muller:q=2,m=60,r=2", &["4096"]),
        ("reed-muller:q=2,m=0,r=0", &["at least 1"]),
        ("plane:field=11,eq=y^2=x^4,k=2", &["irreducible", "is reducible"]),
        ("plane:field=2,eq=(y^2+x)(y+x^3),k=2", &["is reducible"]),
        ("plane:field=2,eq=(y^2+x)^2(y+x^3),k=2", &["repeated factor"]),
        ("plane:field=7,eq=x^2=3,k=2", &["2 conjugate factors over GF(7^2)"]),
        ("plane:field=7,eq=x=x,k=2", &["no term in x or y"]),
        ("plane:field=7,eq=y^129+x^2y+x,k=2", &["degree in y", "128"]),
        ("plane:field=47,eq=x^48+y^48+1,k=2", &["genus would be 1081", "1024"]),
        ("plane:field=7,eq=y=1/x,k=2", &["denominator", "in place of `/`"]),
        ("plane:field=5,eq=x^4+y^4+1,k=1", &["no rational place"]),
        ("plane:field=16,eq=x^5+y^5+1,G=9Q", &["`Q`", "(inf;inf).4"]),
        ("plane:field=16,eq=x^5+y^5+1,G=9(inf;inf)", &["branch from .0 to .4"]),
        ("plane:field=7,eq=x^4+y^4=1,G=9(inf;inf)", &["higher degrees"]),
        ("plane:field=17,eq=y^2=x^2(x+1),G=P", &["`P`", "only place at (0;0)"]),
        ("hermitian:q=2,G=(1;1)", &["`(1;1)`", "a point of the curve"]),
        ("hermitian:q=2,G=(0;1).1", &["one rational place"]),
        ("hermitian:q=2,G=(0,1)", &["(x;y)"]),
        ("hermitian:q=2,G=(0)", &["`(0)`", "two coordinates"]),
        ("hermitian:q=2,G=0", &["0Q"]),
        ("hermitian:q=2,G=zeros(x)", &["poles(1/f)"]),
        ("gk:q=2,G=(0;0;0)", &["no plane curve"]),
        ("plane:field=7,eq=z,k=1", &["`z`", "no term in x or y"]),
        ("hermitian:q=2,G=(x;1)", &["coordinate `x`"]),
        ("hermitian:q=2,G=(4;1)", &["4", "GF(4)"]),
        ("hermitian:q=2,G=[x;y+x+2]", &["common zero"]),
        ("hermitian:q=2,G=[y^2+y+x^3]", &["not 0 on the whole curve"]),
        ("hermitian:q=2,G=[1/(y^2+y+x^3)]", &["denominator"]),
        ("hermitian:q=2,G=[x/0]", &["division by 0"]),
        ("hermitian:q=2,G=poles(3)", &["not constant"]),
        ("hermitian:q=2,G=99999(0;1)+Q", &["99999", "65536"]),
        ("hermitian:q=2,G=999999999999poles(x)", &["10^12"]),
        ("line:q=2,G=[x^521+x^32+1]", &["degree of a place", "256"]),
        ("tower:q=2,level=0,k=1", &["at least 1"]),
        ("tower:q=2,level=99,k=1", &["128"]),
        ("tower:q=11,level=3,k=1", &["genus", "1024"]),
        ("tower:q=2,level=2,G=poles(x)", &["no plane curve"]),
        ("gk:q=2,G=P+9Q", &["multiples of Q"]),
        ("gk:q=5,k=1", &["33554432"]),
        ("ggs:q=2,r=4,k=1", &["`4`", "odd"]),
        ("hermitian:q=4,k=3,subfield=8", &["GF(16) has no subfield of 8"]),
        ("hermitian:q=4,k=3,subfield=1", &["no subfield of 1"]),
        ("hermitian:q=4,k=3,subfield=0", &["no subfield of 0"]),
        ("hermitian:q=16,k=9,subfield=2", &["67108864"]),
        ("plane:field=11,eq=y^2=x^3+12,k=2", &["12", "GF(11)"]),
        ("plane:field=11,eq=y^2=x1+1,k=2", &["in place of `1`"]),
        ("plane:field=11,eq=y^2=z^3+1,k=2", &["homogeneous"]),
        ("plane:field=11,eq=y^2=t^3+1,k=2", &["in place of `t`"]),
        ("plane:field=11,eq=y^2=(x^3+1,k=2", &["`)` at the end"]),
        ("plane:field=11,eq=y^2=x^4000000001+1,k=2", &["degree", "65536"]),
        ("plane:field=11,eq=y^2=x^1999+1,k=2", &["degree in x", "1024"]),
        ("plane:field=65521,eq=y^2=(x+y+1)^9999,k=2", &["terms"]),
        ("plane:field=2,eq=y^2+y=x^3+x+1,k=1", &["at least one point"]),
    ];
    for (name, parts) in cases {
        let error = name.parse::<Code>().expect_err(name);
        assert!(matches!(error, Error::Build(_)));
        parts.iter().for_each(|part| {
            assert!(error.to_string().contains(part), "{name}: no {part} in: {error}")
        });
    }
}

#[test]
fn huge_coefficients_give_the_codes_of_their_class() {
    let reduced = |name| {
        code(name).field().echelon_form(code(name).generator_matrix().unwrap().view()).unwrap()
    };
    // y has divisor 5(P − Q), and y^15 is 1 at every coordinate.
    assert_eq!(
        reduced("hermitian:q=4,G=750000000002P-749999999970Q"),
        reduced("hermitian:q=4,G=2P+30Q")
    );
    assert_eq!(
        (code("klein:G=1000000000000Q").k(), code("klein:G=-1000000000000Q,dual").k()),
        (23, 23)
    );
    for name in [
        "suzuki:q=8,G=1000000000000P+1000000000000Q",
        "klein:G=-1000000000000P+1000000000000Q+9R,dual",
    ] {
        check_code(&code(name), 1);
    }
}

#[test]
fn bad_words_are_typed_errors_that_change_nothing() {
    let code = code("hermitian:q=2,G=3Q");
    assert!(matches!(code.encode(&[1, 1]), Err(Error::Length { expected: 3, found: 2, .. })));
    assert!(matches!(code.encode(&[1, -1, 1]), Err(Error::Symbol { position: 1, value: -1, .. })));
    assert!(matches!(code.encode(&[1u32, 1, 65537]), Err(Error::Symbol { value: 65537, .. })));
    assert!(matches!(
        code.decode_with_erasures(&[0; 8], &[8]),
        Err(Error::Position { position: 8, n: 8, .. })
    ));
    assert!(matches!(
        code.encode_batch(&[0; 7]),
        Err(Error::BatchLength { each: 3, found: 7, .. })
    ));
    assert!(matches!(self::code("line:q=257,k=1").encode(&[1u8]), Err(Error::SymbolType { .. })));

    let mut words = [1u8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 4];
    assert!(matches!(code.correct_batch(&mut words), Err(Error::Symbol { position: 15, .. })));
    assert_eq!(words[0], 1);
    let (mut decoder, mut message) = (code.decoder(), [9u8; 3]);
    let bad_symbol = decoder.decode(&words[8..], &[0, 1], &mut message);
    assert!(matches!(bad_symbol, Err(Error::Symbol { position: 7, .. })));
    let too_erased = decoder.decode(&words[..8], &[0, 1, 2, 3, 4], &mut message);
    assert!(matches!(too_erased, Err(Error::Undecodable { erasures: 5, .. })));
    assert_eq!(message, [9; 3]);
    assert_eq!(decoder.decode(&words[..8], &[], &mut message).unwrap().len(), 1);
}

#[test]
fn what_would_be_quadratic_in_a_long_code_is_refused() {
    let code = code("line:q=65536,k=65000");
    let too_large = |error| matches!(error, Some(Error::Build(BuildError::TooLarge { .. })));
    assert!(too_large(code.generator_matrix().err()));
    assert!(too_large(Decoder::new(&code, DecoderKind::Matrix).err()));
    assert!(too_large(code.trace(&[0u16; 65536], &[]).err()));
    assert!(too_large(code.syndrome_matrix(&[0u16; 65536]).err()));
}

#[test]
fn a_custom_curve_works_and_a_false_description_is_caught() {
    let hermitian = code("hermitian:q=3,k=12");
    let points: Vec<Vec<u16>> =
        hermitian.points().iter().map(|point| point.coordinates().to_vec()).collect();
    let build = |x, y, points: &[Vec<u16>]| {
        Code::new(
            &Curve::custom(hermitian.field(), &[("x", x), ("y", y)], points)?,
            Design::Dimension(12),
        )
    };
    let custom = build(3, 4, &points).unwrap();
    assert_eq!(custom.generator_matrix().unwrap(), hermitian.generator_matrix().unwrap());
    assert!(!custom.has_name());
    check_code(&custom, 2);

    let mut moved = points.clone();
    moved[5][1] = 0;
    for (wrong, part) in [
        (build(2, 3, &points), "the values of functions"),
        (build(3, 2, &points), "the values of functions"),
        (build(3, 6, &points), "no common factor"),
        (build(0, 1, &points), "numbers from 1"),
        (build(3, 4, &moved), "the values of functions"),
    ] {
        let message = wrong.unwrap_err().to_string();
        assert!(message.contains(part), "{message}");
    }
    assert!(
        OrderedBasis::new(hermitian.field(), agcodes::ndarray::array![[1, 2], [1, 2]].view())
            .is_err()
    );
}

#[test]
fn codes_and_their_tools_cross_threads() {
    fn crosses<T: Send + Sync>(value: T) -> T {
        value
    }
    let code = crosses(code("klein:G=4P+4Q+4R"));
    let (mut encoder, mut decoder): (Encoder, Decoder) =
        (crosses(code.encoder()), crosses(code.decoder()));
    let mut word = [0u8; 21];
    std::thread::scope(|scope| scope.spawn(|| encoder.encode(&[1; 10], &mut word)).join())
        .unwrap()
        .unwrap();
    assert!(
        std::thread::spawn(move || decoder.correct(&mut word, &[]).unwrap().is_empty())
            .join()
            .unwrap()
    );
}

#[cfg(feature = "ff")]
#[test]
fn ff_elements_are_symbols_of_their_own_field() {
    use agcodes::elements::{Gf4, Gf16};
    use ff::Field as _;

    let (code, message) =
        (code("hermitian:q=4,k=32"), [0; 32].map(|_| Gf16::ONE.double() + Gf16::new(7).unwrap()));
    let mut word = code.encode(&message).unwrap();
    word[3] += Gf16::ONE;
    assert_eq!(code.decode(&word).unwrap(), message);
    assert!(matches!(code.encode(&[Gf4::ONE; 32]), Err(Error::SymbolType { .. })));
}

/// Python and `malloc` align an object to 16 bytes at most, and bindings put these types in them.
#[test]
fn work_spaces_fit_any_object_and_any_thread() {
    fn alignment<T: Send + Sync>() -> usize {
        align_of::<T>()
    }
    let alignments = [
        alignment::<agcodes::Encoder>(),
        alignment::<agcodes::Decoder>(),
        alignment::<agcodes::soft::SoftDecoder>(),
        alignment::<agcodes::Codec>(),
        #[cfg(feature = "std")]
        alignment::<agcodes::link::Reader<&[u8]>>(),
        #[cfg(feature = "std")]
        alignment::<agcodes::link::Writer<Vec<u8>>>(),
    ];
    assert!(alignments.iter().all(|&bytes| bytes <= 16), "{alignments:?}");
}

#[test]
fn names_are_read_as_other_systems_write_them() {
    let usual = code("plane:field=16,eq=y^2+y=x^3,k=3");
    for name in [
        "plane:field=2^4,eq=x3+y2+y,k=3",
        "plane:field=GF(2**4),eq=Y^2*Z + Y*Z^2 = X^3,k=3",
        "plane:field=16,eq=y2z+yz2-x3,k=3",
    ] {
        let code = code(name);
        assert_eq!(code.generator_matrix().unwrap(), usual.generator_matrix().unwrap(), "{name}");
        assert_eq!(code.curve().unwrap().equation_as_read(), Some("y^2+y=x^3"));
        assert!(code.to_string().starts_with("plane:field=16,"));
    }
    for (name, part) in [
        ("plane:field=16,eq=y^2z+y=x^3,k=3", "homogeneous"),
        ("plane:field=16,eq=y^2+a3y=x^3,k=3", "* for a product"),
        ("plane:field=16,eq=y^2+y=x1^3,k=3", "^ for a power"),
        ("line:q=2^32,k=3", "whole number"),
        ("lnik", "link"),
    ] {
        let refusal = name.parse::<agcodes::Code>().unwrap_err().to_string();
        assert!(refusal.contains(part), "{name}: {refusal}");
    }
    assert_eq!(code(" Link ").to_string(), "hermitian:q=16,k=3584");
}
