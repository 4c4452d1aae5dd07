//! Tests the fast voting decoder against the plain one of `agcodes-micro`, step by step.

use alloc::{vec, vec::Vec};

use agcodes_codes::{Design, LinearCode, Ordered, Scratch};
use agcodes_gf::Backend;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus, seq::SliceRandom};

use super::{
    build, codes,
    plain::{PlainDecoder, PlainStep},
};
use crate::{
    blocks::banded::{Banded, Halt},
    erasures::ErasureBasis,
    plan::Plan,
    syndrome_sequences::SyndromeSequences,
    voting::Voting,
};

/// Takes the fast decoder's steps from `first` on, and checks each against `expected`. Returns how
/// many of them were votes.
fn follow(
    plan: &Plan<u8>,
    (voting, sequences): (&mut Voting<u8>, &mut SyndromeSequences<u8>),
    (first, max_errors): (usize, usize),
    expected: &[PlainStep],
) -> usize {
    let mut votes = 0;
    sequences.start_voting(plan);
    for (r, expected) in expected.iter().enumerate().take(plan.end).skip(first) {
        let step =
            voting.step(plan, sequences, r, max_errors).expect("the word is within the radius");
        let degrees = voting.degrees().to_vec();
        let mut syndrome = [sequences.syndrome(r)];
        plan.kernels.export(&mut syndrome);
        let found = PlainStep { syndrome: syndrome[0], was_voted: step.was_voted, degrees };
        assert_eq!(found, *expected, "step {r}");
        votes += usize::from(step.was_voted);
    }
    votes
}

#[test]
fn both_starts_take_the_plain_decoders_steps() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for code in Backend::available().flat_map(codes) {
        let (plain, plan) = (PlainDecoder::new(&code), Plan::new(&code).unwrap());
        let (mut sequences, mut basis) = (SyndromeSequences::new(&plan), ErasureBasis::new(&plan));
        let (mut banded, mut voting) = (Banded::new(&plan), Voting::new(&plan));
        let (n, budget, mut votes) = (code.length(), code.order_bound() - 1, 0);
        for round in 0..12 {
            // Runs of errors fill whole fibres, and equal values make syndromes vanish. Both cause
            // votes.
            let mut positions: Vec<usize> = (0..n).collect();
            match round % 3 {
                0 => positions.shuffle(&mut rng),
                _ => positions.rotate_left(rng.random_range(0..n)),
            }
            let erased = if round % 4 == 3 { rng.random_range(0..=budget) } else { 0 };
            let (max_errors, order) = ((budget - erased) / 2, code.kernels().field().order());
            let mut symbols = vec![0; n];
            for &position in &positions[..erased + max_errors.saturating_sub(round / 8)] {
                symbols[position] =
                    if round % 3 == 2 { 1 } else { rng.random_range(1..order) as u8 };
            }
            let erasures = &positions[..erased];
            let expected = plain.steps(&symbols, erasures);
            // Every vote must have found the error's own syndrome.
            for (r, step) in expected.iter().enumerate() {
                assert_eq!(step.syndrome, plain.syndrome(&symbols, r), "step {r}");
            }

            let (checks, scratch) = (&plan.checks, &mut Scratch::default());
            checks.module.syndromes(&checks.staircase, &symbols, &mut sequences.syndromes, scratch);
            basis.interpolate(&plan, erasures);
            sequences.start(&plan);
            voting.start(&plan, &basis);
            votes += follow(&plan, (&mut voting, &mut sequences), (0, max_errors), &expected);

            sequences.start(&plan);
            banded.start(&plan, &mut sequences, &basis);
            let mut stops =
                (0..plan.multiplicity()).map(|_| banded.next_locator(&plan, max_errors));
            if let Some(stop) = stops.find(|&stop| stop != Halt::AtLocator) {
                assert_eq!(
                    (stop, round % 3),
                    (Halt::OutOfSpace, 2),
                    "only equal values may do that"
                );
                continue;
            }
            banded.hand_over(&plan, &basis, &mut voting);
            assert_eq!(voting.degrees(), expected[plan.known - 1].degrees);
            assert_eq!(voting.errors(), banded.rank());
            follow(&plan, (&mut voting, &mut sequences), (plan.known, max_errors), &expected);
        }
        assert!(votes > 0 || plan.ring.genus() == 0);
    }
}

/// A burst over whole fibres and nine scattered errors, which together reach the radius, cause long
/// runs of votes. Some locators stay the same in them, and others change.
#[test]
fn discrepancies_computed_ahead_change_no_step() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for (curve, k) in [("hermitian:q=16", 3000), ("hermitian:q=11", 200)] {
        let code = build(curve, Design::Dimension(k), Backend::detect().unwrap());
        let (plan, order) = (Plan::new(&code).unwrap(), code.kernels().field().order());
        let (mut basis, mut symbols) = (ErasureBasis::new(&plan), vec![0; code.length()]);
        basis.interpolate(&plan, &[]);
        symbols[5..][..plan.radius - 9].fill_with(|| rng.random_range(1..order) as u8);
        symbols[plan.radius + 50..].iter_mut().step_by(37).take(9).for_each(|error| *error = 1);
        let [(plain, none), (ahead, some)] = [false, true].map(|looks_ahead| {
            let (mut sequences, mut voting) = (SyndromeSequences::new(&plan), Voting::new(&plan));
            if !looks_ahead {
                voting.never_look_ahead();
            }
            let (checks, scratch) = (&plan.checks, &mut Scratch::default());
            checks.module.syndromes(&checks.staircase, &symbols, &mut sequences.syndromes, scratch);
            sequences.start(&plan);
            sequences.start_voting(&plan);
            voting.start(&plan, &basis);
            let mut computed_ahead = 0;
            let take_step = |r| {
                computed_ahead +=
                    voting.step(&plan, &mut sequences, r, usize::MAX).unwrap().computed_ahead;
                (sequences.syndrome(r), voting.degrees().to_vec())
            };
            ((0..plan.end).map(take_step).collect::<Vec<_>>(), computed_ahead)
        });
        assert!(plain == ahead && none == 0 && some > 100, "{curve}: {some}");
    }
}

/// Munuera and Olaya-León, §6: the error (1, 0, 0, α, 0, 0, 0, 0) has s₆ = α by vote.
#[test]
fn the_plain_decoder_casts_the_papers_vote() {
    let code = &codes(Backend::Scalar)[0];
    let steps = PlainDecoder::new(code).steps(&[0, 0, 2, 1, 1, 0, 0, 1], &[]);
    let first_vote = steps.iter().position(|step| step.was_voted);
    assert_eq!((first_vote, steps[6].syndrome), (Some(6), 2));
    // These are the degrees in the table of steps in `docs/decoding.md`.
    let degrees = steps[..7].iter().map(|step| (step.degrees[0], step.degrees[1]));
    assert!(degrees.eq([(2, 3), (2, 3), (2, 3), (2, 3), (4, 3), (4, 3), (4, 3)]));
}
