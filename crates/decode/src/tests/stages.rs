//! Tests the syndrome sequences, the two eliminations and the error values against sums over a
//! known error.

use alloc::{vec, vec::Vec};

use agcodes_codes::{LinearCode, curve::CurveCode};
use agcodes_gf::Backend;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus, seq::SliceRandom};

use super::codes;
use crate::{
    Errors, Task,
    blocks::{
        banded::{Banded, Halt},
        symmetric::Symmetric,
    },
    erasures::ErasureBasis,
    majority::Majority,
    plan::Plan,
    syndrome_sequences::SyndromeSequences,
    task::sort_by_position,
    values::{Values, filling::Filling},
};

/// A random error, and the syndrome sequences started from its syndromes.
struct Case<'a> {
    plan: &'a Plan<u8>,
    errors: Errors<u8>,
    sequences: SyndromeSequences<u8>,
}

impl<'a> Case<'a> {
    fn new(plan: &'a Plan<u8>, weight: usize, seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut positions: Vec<usize> = (0..plan.ring.grid.points()).collect();
        positions.shuffle(&mut rng);
        let value =
            |&position: &usize| (position, rng.random_range(1..plan.kernels.field().order()) as u8);
        let mut errors: Errors<u8> = positions[..weight].iter().map(value).collect();
        errors.sort_unstable();
        let mut case = Self { plan, errors, sequences: SyndromeSequences::new(plan) };
        for (degree, index) in plan.checks.rows() {
            case.sequences.syndromes[index] = case.syndrome(&plan.checks.module.word(degree));
        }
        case.sequences.start(plan);
        case
    }

    /// S(f) = Σ e_P·f(P).
    fn syndrome(&self, values: &[u8]) -> u8 {
        let kernels = &self.plan.kernels;
        let term =
            |&(at, error): &(usize, u8)| kernels.product(kernels.element(error.into()), values[at]);
        self.errors.iter().map(term).fold(0, |sum, term| kernels.sum(sum, term))
    }

    /// The entry in the column of degree `column`, for the function whose values are `row`.
    fn entry(&self, row: &[u8], column: usize) -> u8 {
        let mut product = self.plan.checks.module.word(column);
        self.plan.kernels.mul(&mut product, row);
        self.syndrome(&product)
    }

    /// Whether a function's row is 0 in all its known entries.
    fn has_a_zero_row(&self, function: &[u8]) -> bool {
        let (row, columns) =
            (values(self.plan, function), 0..self.plan.known - (function.len() - 1));
        columns
            .filter(|&column| self.plan.checks.module.has(column))
            .all(|c| self.entry(&row, c) == 0)
    }

    fn is_located_by(&self, function: &[u8]) -> bool {
        let values = values(self.plan, function);
        self.errors.iter().all(|&(position, _)| values[position] == 0)
    }
}

/// The values of the ring's function with these coefficients by degree.
fn values(plan: &Plan<u8>, coefficients: &[u8]) -> Vec<u8> {
    let mut sum = vec![0; plan.ring.grid.points()];
    for (degree, &coefficient) in coefficients.iter().enumerate().filter(|&(_, &c)| c != 0) {
        plan.kernels.axpy(&mut sum, coefficient, &plan.ring.word(degree));
    }
    sum
}

fn plans() -> Vec<Plan<u8>> {
    let plan = |code: CurveCode<u8>| {
        assert!(code.dimension() > 0);
        Plan::new(&code).unwrap()
    };
    codes(Backend::detect().unwrap()).into_iter().map(plan).collect()
}

#[test]
fn the_sequences_hold_every_known_entry() {
    for plan in &plans() {
        let mut case = Case::new(plan, plan.radius + 1, 1);
        case.sequences.extend_to(plan, usize::MAX);
        for row in (0..plan.known).filter(|&degree| plan.ring.has(degree)) {
            let values = plan.ring.word(row);
            let entries = &case.sequences.table()[case.sequences.row_offset(row)..];
            for column in (0..plan.known - row).filter(|&degree| plan.checks.module.has(degree)) {
                assert_eq!(entries[column], case.entry(&values, column), "({row}, {column})");
            }
        }
    }
}

#[test]
fn the_erasure_basis_vanishes_on_the_erasures_and_loses_one_degree_to_each() {
    for plan in &plans() {
        let case = Case::new(plan, plan.most_erasures, 2);
        let erasures: Vec<usize> = case.errors.iter().map(|error| error.0).collect();
        let mut basis = ErasureBasis::new(plan);
        basis.interpolate(plan, &erasures);
        let a = plan.multiplicity();
        assert!((0..a).all(|class| case.is_located_by(basis.function(class))));
        let gained = basis.degrees().iter().zip(&plan.ring.apery).map(|(now, before)| now - before);
        assert_eq!(gained.sum::<usize>(), a * erasures.len());
    }
}

#[test]
fn both_eliminations_end_on_a_locator() {
    let (mut cases, mut symmetric_hits, mut banded_hits) = (0, 0, 0);
    for plan in plans().iter().filter(|plan| plan.radius > plan.ring.genus()) {
        let (mut basis, mut banded) = (ErasureBasis::new(plan), Banded::new(plan));
        basis.interpolate(plan, &[]);
        for weight in 1..=plan.radius - plan.ring.genus() {
            let mut case = Case::new(plan, weight, weight as u64);
            let symmetry = plan.symmetry.as_ref().unwrap();
            let mut symmetric = Symmetric::new(plan, symmetry, &case.sequences, plan.radius);
            let lowest = symmetric.eliminate(plan, &mut case.sequences);
            assert!(lowest.rank <= weight);
            symmetric_hits += usize::from(case.is_located_by(lowest.locator));

            banded.start(plan, &mut case.sequences, &basis);
            assert_eq!(banded.next_locator(plan, weight), Halt::AtLocator);
            let locator = banded.last_locator(plan, &basis);
            assert!(locator[locator.len() - 1] != 0 && case.has_a_zero_row(locator));
            banded_hits += usize::from(case.is_located_by(locator));
            cases += 1;
        }
    }
    // When the weight is at least g below the radius, a row that is 0 in its known part is a true
    // locator. The symmetric elimination accepts a row after fewer columns, so chance may mislead
    // it.
    assert!(cases > 80 && banded_hits == cases, "{banded_hits} of {cases}");
    assert!(100 * symmetric_hits >= 95 * cases, "{symmetric_hits} of {cases}");
}

#[test]
fn the_formula_gives_the_error_at_each_zero_that_it_solves() {
    let mut solved = 0;
    for plan in plans().iter().filter(|plan| plan.formula.is_some()) {
        let mut case = Case::new(plan, plan.radius / 2, 3);
        let support: Vec<usize> = case.errors.iter().map(|error| error.0).collect();
        let mut basis = ErasureBasis::new(plan);
        basis.interpolate(plan, &support);
        let locator = basis.function(basis.lowest());

        let (mut stage, mut found) = (Values::new(plan), Vec::new());
        stage.find_zeros(plan, locator);
        assert_eq!(
            stage.unsolved(),
            values(plan, locator).iter().filter(|&&value| value == 0).count()
        );
        stage.apply_formula(plan, &mut case.sequences, locator, &mut found);
        assert!(found.iter().all(|error| case.errors.contains(error)));
        assert!(found.len() + stage.unsolved() >= support.len());
        solved += found.len();
    }
    assert!(solved > 40, "{solved}");
}

#[test]
fn filling_finds_the_values_and_refuses_other_positions() {
    for plan in &plans() {
        let (case, mut filling) = (Case::new(plan, plan.most_erasures, 4), Filling::new(plan));
        let positions: Vec<u32> = case.errors.iter().map(|error| error.0 as u32).collect();
        let mut found = Vec::new();
        assert!(filling.solve(&plan.checks, &case.sequences.syndromes, &positions, &mut found));
        assert_eq!(found, case.errors);
        assert!(!filling.solve(
            &plan.checks,
            &case.sequences.syndromes,
            &positions[1..],
            &mut found
        ));
    }
}

#[test]
fn the_running_majority_finds_any_true_one() {
    for ballot in 0..9usize.pow(4) {
        let votes =
            [1, 9, 81, 729].map(|unit| ((ballot / unit % 3) as u8, ballot / unit / 3 % 3 + 1));
        let mut majority = Majority::default();
        votes.iter().for_each(|&(value, weight)| majority.add(value, weight));
        let weight_of =
            |value| votes.iter().filter(|vote| vote.0 == value).map(|vote| vote.1).sum();
        let weights: [usize; 3] = [0, 1, 2].map(weight_of);
        if let Some(winner) = weights.iter().position(|&w| 2 * w > weights.iter().sum()) {
            assert_eq!(majority.winner(), Some(winner as u8), "{votes:?}");
        }
    }
}

#[test]
fn errors_at_erasures_are_free() {
    let mut errors = vec![(4, 1u8), (1, 1), (9, 1), (2, 1), (7, 1)];
    sort_by_position(&mut errors);
    assert!(errors.iter().map(|error| error.0).eq([1, 2, 4, 7, 9]));
    let allows =
        |max_errors| Task { word: &[], erasures: &[0, 2, 3, 9], max_errors }.allows(&errors);
    assert_eq!([2, 3].map(allows), [false, true]);
}
