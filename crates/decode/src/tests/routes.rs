//! Tests of the choices that depend on the code alone, and of the matrix and lane decoders, whose
//! faults no later stage would hide.

use alloc::{boxed::Box, collections::BTreeMap, format, string::String, vec, vec::Vec};

use agcodes_codes::{AnyCode, Design, Duality, FullDesign, cut::Cut, subfield::SubfieldCode};
use agcodes_curves::Curve;
use agcodes_gf::{Backend, Field, kernels::Kernels};

use super::codes;
use crate::{
    Task,
    matrix::MatrixDecoder,
    route::{BatchShape, Engine},
    voting::lanes::LaneDecoder,
};

/// Whether some word of the engine's code reaches the matrix decoder. The words of a subfield
/// subcode or an extended code are decoded in its sources, so those decide.
fn reaches_matrix(engine: &Engine<u8>) -> bool {
    match engine.sources() {
        [] => engine.needs_matrix(),
        sources => sources.iter().any(reaches_matrix),
    }
}

/// Names the kind of a code, judged from the built code and not from the design that was asked for.
fn kind_of(code: &AnyCode<u8>) -> String {
    match code {
        AnyCode::OnCurve(code) if code.design() == Design::AnyDivisor => "general".into(),
        AnyCode::OnCurve(_) => "named".into(),
        AnyCode::FromBasis(_) => "from a basis".into(),
        AnyCode::Extended(_) => "extended".into(),
        AnyCode::Subfield(code) => format!("subcode of {}", kind_of(&code.supercode)),
    }
}

/// A curve, the points to use if not all, and a design.
type Case = (Curve, Option<Vec<usize>>, FullDesign);

/// One-point, two-point and improved designs of every size.
fn named_designs() -> Vec<Case> {
    let mut cases = Vec::new();
    for name in ["hermitian:q=3", "klein", "norm-trace:q=2,r=3", "suzuki:q=8"] {
        let curve: Curve = name.parse().unwrap();
        for m in 1..curve.points().len() {
            let two_point = |a: usize| Design::Divisor(format!("{a}P+{m}Q").parse().unwrap());
            let improved = [Design::Improved(m), Design::ImprovedDual(m)];
            for design in
                [two_point(1), two_point(2 + m % 5), Design::Dimension(m), improved[m % 2]]
            {
                cases.push((curve.clone(), None, FullDesign::new(design, Some(&curve)).unwrap()));
            }
        }
    }
    cases
}

/// Divisors with places of higher degree, on all points and on some. A divisor with no rational
/// place gives an extended code, unless a point is left out.
fn general_divisors() -> Vec<Case> {
    let mut cases = Vec::new();
    // Each divisor is a multiple of `term`, plus `rest`. The last multiple takes its degree past
    // the length.
    for (name, term, rest, multiples) in [
        ("hermitian:q=3", "(1;2)", "+[x^2+x+3]", -6..28),
        ("hermitian:q=3", "[x^3+x+3;y-(x^2+x+1)]", "", 1..12),
        ("klein", "(inf;0)", "+[x^2+x+1]", -6..24),
        ("klein", "[x^2+x+1]", "", 1..6),
    ] {
        let curve: Curve = name.parse().unwrap();
        for m in multiples {
            let design = FullDesign::Divisor(curve.divisor(&format!("{m}{term}{rest}")).unwrap());
            for choice in [None, Some((0..curve.points().len() - 4).collect())] {
                cases.push((curve.clone(), choice, design.clone()));
            }
        }
    }
    cases
}

/// The limits of streams ask `may_need_matrix`, which builds no table. So it must be true of every
/// code whose words can reach the matrix decoder.
#[test]
fn a_code_that_needs_the_matrix_decoder_is_said_to_be_one_that_may() {
    // For each kind of code, how many need the matrix decoder, and how many are said not to.
    let mut counts: BTreeMap<String, (usize, usize)> = BTreeMap::new();
    for (curve, choice, design) in named_designs().into_iter().chain(general_divisors()) {
        let kernels = Kernels::new(curve.field(), Backend::Scalar).unwrap();
        let prime_field = Field::new(curve.field().characteristic()).unwrap();
        for duality in [Duality::Primary, Duality::Dual] {
            let label = format!("{curve}, {design}, {duality:?}, {choice:?}");
            let build = |design: &FullDesign| {
                AnyCode::of_curve(&curve, choice.as_deref(), design, duality, &kernels)
            };
            let subcode = SubfieldCode::of_design(&design, duality, &prime_field, &build);
            let subcode = AnyCode::Subfield(Box::new(subcode.expect(&label)));
            for engine in [build(&design).expect(&label), subcode].map(Engine::new) {
                let kind = kind_of(&engine.code);
                let (needs, may_need) = (reaches_matrix(&engine), engine.code.may_need_matrix());
                assert!(may_need || !needs, "{kind}: {label}");
                let (needing, cleared) = counts.entry(kind).or_default();
                *needing += usize::from(needs);
                *cleared += usize::from(!may_need);
            }
        }
    }

    for kind in ["named", "general", "extended"] {
        for kind in [kind.into(), format!("subcode of {kind}")] {
            let (needing, cleared) = counts.get(&kind).copied().unwrap_or_default();
            assert!(cleared > 20, "{kind}: {counts:?}");
            // Only the named designs are improved codes, or vote at several points.
            assert!(needing > 5 || !kind.ends_with("named"), "{kind}: {counts:?}");
        }
    }
}

/// Makes `count` words of length `n`. Word i is 1 at the positions 1 to i, and 0 elsewhere.
fn bursts(n: usize, count: usize) -> Vec<u8> {
    (0..count)
        .flat_map(|weight| (0..n).map(move |at| u8::from((1..=weight).contains(&at))))
        .collect()
}

#[test]
fn the_matrix_decoder_finds_each_burst_within_the_radius() {
    for engine in codes(Backend::detect().unwrap()).into_iter().map(Engine::new) {
        let (code, radius) = (engine.code.chain(), engine.max_erasures(Cut::default()) / 2);
        let (mut decoder, mut errors) = (MatrixDecoder::new(code), Vec::new());
        for (weight, word) in bursts(code.length(), radius + 1).chunks(code.length()).enumerate() {
            assert!(decoder.decode(
                code,
                Task { word, erasures: &[], max_errors: radius },
                &mut errors
            ));
            assert!(errors.iter().copied().eq((1..=weight).map(|position| (position, 1))));
        }
    }
}

#[test]
fn the_lanes_find_each_burst_within_the_radius_and_leave_the_next() {
    let mut tested = 0;
    for backend in Backend::available().filter(|&backend| backend != Backend::Scalar) {
        for engine in codes(backend).into_iter().map(Engine::new) {
            let batch = BatchShape { words: 64, has_erasures: false, cut: Cut::default() };
            let route = engine.lane_route(batch).expect("these codes are short");
            let (n, radius) = (engine.code.length(), route.plan.radius);
            let (mut words, mut reports) = (bursts(n, radius + 2), vec![None; radius + 2]);
            LaneDecoder::new(route).correct(route, &mut words, &mut reports);
            let (within, beyond) = words.split_at((radius + 1) * n);
            assert!(reports[..=radius].iter().copied().eq((0..=radius).map(Some)));
            assert!(within.iter().all(|&symbol| symbol == 0));
            // Past the radius the word may lie near another codeword, but never near 0.
            assert!(beyond.iter().any(|&symbol| symbol != 0));
            tested += 1;
        }
    }
    assert_eq!(tested, 11 * (Backend::available().count() - 1));
}
