//! The fast decoder: Kötter's form of the Berlekamp-Massey-Sakata algorithm, with
//! majority voting. It casts the matrix decoder's votes but keeps only a of its rows.
//!
//! The ring L(∞Q) has an `F[x]`-basis y_0 = 1, …, y_(a−1) of degrees ρ_i, and the checks
//! are the x^k·n_j of a graded module. S(ψ) is the error's syndrome at ψ. There is one
//! *locator* f_i for each class. At step r it meets the *column* ψ of degree
//! r − deg f_i, and its *discrepancy* S(f_i·ψ) is cancelled with the *helper* of that
//! column's class. When the syndrome of degree r is unknown, each locator whose column
//! is still free votes for the value that would make its discrepancy 0.
//!
//! The lowest locator is nearly always true long before the theory says so. It is tried
//! early, but only an error that reproduces all syndromes ends the search.

mod erasures;
mod lanes;
mod locators;
mod plan;
mod series;
mod values;

use alloc::{vec, vec::Vec};

use agcodes_codes::Scratch;
use agcodes_gf::kernels::Element;
use erasures::Erasures;
pub use lanes::{LaneDecoder, LanePlan};
use locators::Locators;
pub use plan::Plan;
use series::Series;
use values::Values;

use crate::{Errors, Majority, Task, threads};

#[derive(Clone, Copy)]
pub enum Stage {
    Syndromes,
    Locators,
    Zeros,
    Values,
}

type Lap<'a> = &'a mut (dyn FnMut(Stage) + Send);

/// What stays the same while one word is decoded.
struct Search<'a, E> {
    plan: &'a Plan<E>,
    task: Task<'a, E>,
    errors: &'a mut Errors<E>,
    lap: Lap<'a>,
}

pub struct FastDecoder<E> {
    series: Series<E>,
    locators: Locators<E>,
    erasures: Erasures<E>,
    values: Values<E>,
    /// At a step past the known syndromes: each lane's discrepancy, and the lanes computed.
    discrepancies: Vec<E>,
    active: Vec<usize>,
    scratch: Scratch<E>,
}

fn is_zero<E: Element>(values: &[E]) -> bool {
    values.iter().fold(E::ZERO, |any, &value| any.max(value)) == E::ZERO
}

impl<E: Element> FastDecoder<E> {
    pub fn new(plan: &Plan<E>) -> Self {
        let mut decoder = Self {
            series: Series::new(plan),
            locators: Locators::new(plan),
            erasures: Erasures::new(plan),
            values: Values::new(plan),
            discrepancies: vec![E::ZERO; plan.rank()],
            active: Vec::with_capacity(plan.rank()),
            scratch: Scratch::default(),
        };
        // Sizes the scratch space, so that not even the first word allocates.
        decoder.is_codeword(plan, &vec![E::ZERO; plan.ring.grid.points()]);
        decoder
    }

    fn is_codeword(&mut self, plan: &Plan<E>, word: &[E]) -> bool {
        plan.checks.module.syndromes(
            &plan.checks.staircase,
            word,
            &mut self.series.syndromes,
            &mut self.scratch,
        );
        is_zero(&self.series.syndromes)
    }

    pub fn decode(&mut self, plan: &Plan<E>, task: Task<E>, errors: &mut Errors<E>) -> bool {
        self.decode_in_stages(plan, task, errors, &mut |_| {})
    }

    /// As `decode`, and calls `lap` whenever it has spent some time in a stage.
    pub fn decode_in_stages(
        &mut self,
        plan: &Plan<E>,
        task: Task<E>,
        errors: &mut Errors<E>,
        lap: Lap,
    ) -> bool {
        errors.clear();
        let is_codeword = self.is_codeword(plan, task.word);
        lap(Stage::Syndromes);
        if is_codeword {
            return true;
        }
        self.series.start(plan);
        self.locators.reset(plan);
        threads::within_pool(self.locators.parallel, || {
            let search = &mut Search { plan, task, errors, lap };
            self.start_locators(plan, task);
            self.use_known_syndromes(search).unwrap_or_else(|| self.vote(search))
        })
    }

    fn start_locators(&mut self, plan: &Plan<E>, Task { erasures, max_errors, .. }: Task<E>) {
        if !erasures.is_empty() {
            self.erasures.absorb(plan, &mut self.locators, erasures);
        }
        let rows = self.locators.rows.chunks_mut(self.locators.stride);
        let lanes = self.locators.list.iter().zip(rows).enumerate();
        for (class, (locator, row)) in lanes.filter(|(_, (locator, _))| locator.degree < plan.known)
        {
            let (coefficients, discrepancies) = row[..=plan.known].split_at_mut(locator.degree + 1);
            if erasures.is_empty() {
                discrepancies.copy_from_slice(&self.series.row(class)[locator.degree..plan.known]);
            } else if max_errors > 0 {
                // With no error allowed, any discrepancy would only foretell the final check.
                self.series.add_discrepancies(plan, coefficients, locator.degree, discrepancies);
            }
        }
    }

    /// The steps that need no vote. `None` if they do not settle the word.
    fn use_known_syndromes(&mut self, search: &mut Search<E>) -> Option<bool> {
        let Search { plan, task, .. } = *search;
        let (size, mut may_try) = (self.locators.window_size(), true);
        let first = self.locators.list[self.locators.lowest()].degree;
        for start in (first / size * size..=plan.known).step_by(size) {
            self.locators.step_through_window(plan, start);
            if self.locators.errors > task.max_errors {
                return Some(false);
            }
            if may_try && self.lowest_is_settled(plan, start + size - 1) {
                if self.find_error(search, false) {
                    return Some(true);
                }
                may_try = false;
            }
        }
        None
    }

    /// Whether the lowest locator is usable and has no discrepancy from degree `from` on.
    fn lowest_is_settled(&self, plan: &Plan<E>, from: usize) -> bool {
        let lane = self.locators.lowest();
        let (degree, row) = (
            self.locators.list[lane].degree,
            &self.locators.rows[lane * self.locators.stride + 1..],
        );
        let is_clear = |s: usize| row[s] == E::ZERO || !plan.checks.module.has(s - degree);
        // From twice the genus on there are no gaps, and whole vectors can be tested.
        let start = from.max(degree).min(plan.known);
        let no_gaps = (degree + 2 * plan.ring.genus()).clamp(start, plan.known);
        row[no_gaps..plan.known].first().is_none_or(|&entry| entry == E::ZERO)
            && is_zero(&row[no_gaps..plan.known])
            && (start..no_gaps).all(is_clear)
            && Values::can_use(plan, &self.series, degree)
    }

    /// The steps past the known syndromes.
    fn vote(&mut self, search: &mut Search<E>) -> bool {
        let Search { plan, task, .. } = *search;
        self.locators.drop_discrepancies();
        self.series.transpose(plan);
        let end = Plan::last_step(&plan.ring, 2 * task.max_errors + task.erasures.len());
        let (mut untried, mut next_try) = (true, plan.known + 2);
        for r in plan.known..end {
            let lowest = self.locators.lowest();
            if !self.find_discrepancies(plan, r, task) {
                return false;
            }
            self.locators.step(plan, r, &self.discrepancies);
            if self.locators.errors > task.max_errors {
                return false;
            }
            if self.discrepancies[lowest] != E::ZERO {
                untried = true;
            } else if untried
                && r >= next_try
                && Values::can_use(plan, &self.series, self.locators.list[lowest].degree)
            {
                if self.find_error(search, false) {
                    return true;
                }
                (untried, next_try) = (false, r + plan.rank().max(8));
            }
        }
        self.find_error(search, true)
    }

    fn find_error(&mut self, search: &mut Search<E>, is_final: bool) -> bool {
        (search.lap)(Stage::Locators);
        let found = self.values.find(search, &self.locators, &mut self.series, is_final);
        (search.lap)(Stage::Values);
        found
    }

    /// Settles the syndrome of degree r and the discrepancies there. False if the vote fails.
    fn find_discrepancies(&mut self, plan: &Plan<E>, r: usize, task: Task<E>) -> bool {
        let (kernels, phase) = (&plan.kernels, r % plan.rank());
        let implied = self.series.implied(plan);
        self.series.suppose(plan, implied.unwrap_or(E::ZERO));
        // With all errors found, every candidate is true. A second one unmasks most noise.
        let mut wanted = if self.locators.errors == task.max_errors { 2 } else { usize::MAX };
        let mut majority = Majority::default();
        self.discrepancies.fill(E::ZERO);
        self.active.clear();
        for (lane, (locator, column)) in
            self.locators.list.iter().zip(self.locators.partners(phase)).enumerate()
        {
            let Some(above_lowest) = r.checked_sub(locator.degree + column.lowest) else {
                continue;
            };
            let weight = (above_lowest + plan.rank()).saturating_sub(column.taken);
            if weight > 0 && wanted == 0 {
                continue;
            }
            let discrepancy = self.series.discrepancy(
                plan,
                self.locators.coefficients(lane),
                plan.opposite(phase, lane),
                r,
            );
            self.discrepancies[lane] = discrepancy;
            self.active.push(lane);
            if weight > 0 {
                majority.add(kernels.cancelling(discrepancy, plan.lead(phase, lane)), weight);
                wanted -= 1;
            }
        }
        if implied.is_none() {
            let Some(syndrome) = majority.winner() else { return false };
            for &lane in &self.active {
                let change = kernels.product(syndrome, plan.lead(phase, lane));
                self.discrepancies[lane] = kernels.sum(self.discrepancies[lane], change);
            }
            self.series.correct(plan, syndrome);
        }
        self.series.filled += 1;
        true
    }
}
