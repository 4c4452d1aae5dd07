//! Tests of the choices that depend on the code alone, and of the matrix and lane decoders, whose
//! faults no later stage would hide.

use alloc::{format, vec, vec::Vec};

use agcodes_codes::{Design, cut::Cut};
use agcodes_curves::Curve;
use agcodes_gf::Backend;

use super::{build, codes};
use crate::{
    Task,
    matrix::MatrixDecoder,
    route::{BatchShape, Engine},
    voting::lanes::LaneDecoder,
};

/// Streams rely on the one in place of the other.
#[test]
fn a_code_that_needs_the_matrix_decoder_is_said_to_be_one_that_may() {
    let mut needing = 0;
    for name in ["hermitian:q=3", "klein", "norm-trace:q=2,r=3", "suzuki:q=8"] {
        let curve: Curve = name.parse().unwrap();
        for m in 1..curve.points().len() {
            let two_point = |a: usize| Design::Divisor(format!("{a}P+{m}Q").parse().unwrap());
            let improved = [Design::Improved(m), Design::ImprovedDual(m)];
            for design in
                [two_point(1), two_point(2 + m % 5), Design::Dimension(m), improved[m % 2]]
            {
                let engine = Engine::new(build(name, design, Backend::Scalar));
                assert!(
                    engine.code.may_need_matrix() || !engine.needs_matrix(),
                    "{name}, {design:?}"
                );
                needing += usize::from(engine.needs_matrix());
            }
        }
    }
    assert!(needing > 5, "{needing}");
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
