//! Tests each candidate error of the search for bursts, by solving for its positions as erasures.

use alloc::{vec, vec::Vec};

use agcodes_codes::{AnyCode, Design};
use agcodes_gf::Backend;

use super::build;
use crate::beyond::{
    bursts::{Burst, BurstSearch, BurstTask},
    filler::Filler,
};

/// The error is one constant on a run of whole fibres, in one case with a part of one more fibre.
#[test]
fn shifted_errors_are_those_of_fills_and_need_few_of_them() {
    for (backend, curve, k, a) in Backend::available()
        .flat_map(|backend| [(backend, "hermitian:q=8", 400, 8), (backend, "hermitian:q=5", 70, 5)])
    {
        let code: AnyCode<u8> = build(curve, Design::Dimension(k), backend).into();
        let (n, erasures) = (code.length(), code.decodable_distance() - 1);
        let order: Vec<u32> = (0..n as u32).collect();
        let (mut search, mut filler) = (BurstSearch::new(&code).unwrap(), Filler::new(&code));
        for length in [erasures / a * a - a, erasures / a * a + a, erasures / a * a + 2] {
            let mut word = vec![0; n];
            word[2 * a..][..length].fill(3);
            search.search(
                &code,
                &mut filler,
                BurstTask { word: &word, erasures: &[], order: &order },
            );
            assert!(search.candidates().len() > 1, "{curve}, {length}");
            assert!(search.fills() <= 2, "{curve}, {length}: {} fills", search.fills());

            let sent: Vec<_> = (2 * a..).take(length).map(|position| (position, 3)).collect();
            let mut filled = Vec::new();
            for candidate in search.candidates() {
                let positions: Vec<u32> =
                    candidate.errors.iter().map(|error| error.0 as u32).collect();
                filler.solve(&code, &positions, &mut filled).unwrap();
                assert_eq!(filled, candidate.errors, "{curve}, {length}");
            }
            if length + a <= erasures {
                let is_sent = |candidate: &Burst<u8>| candidate.errors == sent;
                assert!(search.candidates().iter().any(is_sent), "{curve}");
            }
        }
    }
}
