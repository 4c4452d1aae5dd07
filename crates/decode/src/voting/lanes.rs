//! The voting decoder with one word in each vector lane, for batches of short words.
//!
//! Every quantity of the decoder becomes a vector over the words, and every branch becomes a mask.
//! No lane can stop early, so the decoder finds all n syndromes, and one fixed matrix turns them
//! into the error. The corrected word is then always a codeword, and only the error's weight has to
//! be tested.
//!
//! The recurrence and its names are those of [`voting`](super). Each entry of a table there is a
//! *row* here, with a lane for each word:
//!
//! ```text
//!                    word 0   word 1   word 2  …
//!   f_i, row 0         1        1        1         Leading coefficients are aligned, so locators
//!        row 1         ■        ■        ■         of different degrees multiply the same rows of
//!        row 2         ■        0        ■         entries, and one dot product covers all lanes.
//! ```
//!
//! The offset at which g_j is added to f_i is the number of steps since g_j was made, which differs
//! from lane to lane. So each lane's g_j is stored at a row that depends on the step that made it.
//! All lanes then read from one start, which moves one row back at each step.

use alloc::{vec, vec::Vec};

use agcodes_gf::{
    Symbol,
    kernels::{Buffer, Element, is_zero},
    linear,
    runs::convert,
};

use crate::{
    plan::{Factors, Plan},
    route::LaneRoute,
};

/// The longest code that is decoded in lanes. On longer ones, the n × n matrix that turns syndromes
/// into the error was measured to cost more than the lanes gain.
pub(crate) const MAX_LENGTH: usize = 256;
/// The number of words that are decoded at once, which is the number of bytes in the widest vector.
const W: usize = 64;

type PerWord<T> = [T; W];

/// The tables that the lane decoder needs for one code, besides the `Plan`.
pub(crate) struct LanePlan<E> {
    /// The dimension set of the checks' module: the n degrees whose functions have independent
    /// values at the points.
    footprint: Vec<usize>,
    /// The values of the checks at all points, with a row for each check.
    checks: Vec<E>,
    /// The matrix that turns syndromes into the error. It has a row for each position, with a
    /// coefficient for each degree below `end`.
    inverse: Vec<E>,
    /// −1/d for each field element d.
    negative_inverses: [E; 256],
    /// The step from which the locators are not updated, because those of a decodable word cannot
    /// change any more. It is at most `end`.
    changes_end: usize,
    /// The number of steps, which is one more than the highest degree of the footprint.
    end: usize,
    /// The number of zero entries before each syndrome sequence, so that reads at a degree offset
    /// stay in bounds. Each entry is a row of W lanes.
    margin: usize,
}

impl<E: Element> LanePlan<E> {
    /// Returns `None` if words are better decoded one by one: when the code is long, its symbols
    /// are wider than a byte, or the back end has no vectors.
    pub(crate) fn new(plan: &Plan<E>) -> Option<Self> {
        let kernels = &plan.kernels;
        let module = &plan.checks.module;
        let n = module.grid.points();
        if n > MAX_LENGTH || size_of::<E>() > 1 || kernels.width() == 1 {
            return None;
        }
        let footprint = module.footprint();
        let rows = |degrees: &mut dyn Iterator<Item = usize>| {
            let mut rows = Vec::new();
            for degree in degrees {
                let start = rows.len();
                rows.resize(start + n, E::ZERO);
                module.function(degree, &mut rows[start..]);
            }
            rows
        };
        let all = rows(&mut footprint.iter().copied());
        let inverse = linear::invert(kernels, n, |i, position| all[i * n + position])?;
        let changes_end = plan.last_step(2 * plan.radius);
        let end = footprint[n - 1] + 1;
        let mut by_degree = vec![E::ZERO; n * end];
        for (target, row) in by_degree.chunks_mut(end).zip(inverse.chunks(n)) {
            footprint.iter().zip(row).for_each(|(&degree, &entry)| target[degree] = entry);
        }
        Some(Self {
            checks: rows(&mut plan.checks.rows().map(|(degree, _)| degree)),
            inverse: by_degree,
            negative_inverses: core::array::from_fn(|d| {
                kernels.cancelling(E::ONE, E::new((d % kernels.field().order()) as u16))
            }),
            margin: plan.largest_degree_offset().max(end + plan.multiplicity()),
            changes_end: changes_end.min(end),
            footprint,
            end,
        })
    }
}

/// One class's locator, in every lane.
#[derive(Clone)]
struct LaneLocator<E: Element> {
    /// The coefficients by falling degree, each as a row with a lane for each word. Only the first
    /// `rows` of them may be nonzero.
    coefficients: Buffer<E>,
    rows: usize,
    degree: PerWord<i16>,
    discrepancy: Buffer<E>,
}

/// The state of one class of columns, in every lane.
#[derive(Clone)]
struct LaneColumnClass<E: Element> {
    /// The auxiliary function g_j, with a row for each coefficient, not yet multiplied by `scale`.
    /// At step r it starts at row `changes_end` − r, so each step shifts it by one degree without
    /// moving data.
    auxiliary: Buffer<E>,
    /// −1/d, for the discrepancy d at which each word's auxiliary function was made.
    scale: PerWord<E>,
    /// For each word, the degree of the class's first column that has no pivot.
    free: PerWord<i16>,
    /// The syndrome matrix's entries in this class of columns, by falling sum of degrees.
    entries: Buffer<E>,
}

/// Work space for decoding short words, with one in each vector lane.
pub struct LaneDecoder<E: Element> {
    /// Up to W words, one after another.
    block: Vec<E>,
    /// The words of `block`, transposed to have a row for each position.
    words: Buffer<E>,
    errors: Buffer<E>,
    /// The syndrome sequence T_i of each class i, after the margin.
    sequences: Vec<Buffer<E>>,
    locators: Vec<LaneLocator<E>>,
    columns: Vec<LaneColumnClass<E>>,
    /// Work space for a locator's coefficients before an update.
    previous: Buffer<E>,
    /// For each word, a times the number of errors proven. This is the total by which its locators'
    /// degrees have been raised.
    raised: PerWord<i16>,
}

impl<E: Element> LaneDecoder<E> {
    /// The number of words that are decoded at a time.
    pub const WORDS: usize = W;

    pub fn new(LaneRoute { plan, lanes, .. }: LaneRoute<E>) -> Self {
        let a = plan.multiplicity();
        let n = lanes.footprint.len();
        let table = Buffer::new((lanes.margin + lanes.end + 1) * W);
        let locator = LaneLocator {
            coefficients: table.clone(),
            rows: 0,
            degree: [0; W],
            discrepancy: Buffer::new(W),
        };
        let column = LaneColumnClass {
            auxiliary: table.clone(),
            scale: [E::ZERO; W],
            free: [0; W],
            entries: table.clone(),
        };
        Self {
            block: vec![E::ZERO; n * W],
            words: Buffer::new(n * W),
            errors: Buffer::new(n * W),
            sequences: vec![table.clone(); a],
            locators: vec![locator; a],
            columns: vec![column; a],
            previous: table,
            raised: [0; W],
        }
    }

    /// Corrects the `words`, which lie one after another, in place. Each word's report is the
    /// number of symbols that were corrected, or `None` if it could not be decoded and is left
    /// unchanged.
    pub fn correct<S: Symbol>(
        &mut self,
        LaneRoute { plan, lanes, .. }: LaneRoute<E>,
        words: &mut [S],
        reports: &mut [Option<usize>],
    ) {
        let mut block = core::mem::take(&mut self.block);
        for (words, reports) in words.chunks_mut(block.len()).zip(reports.chunks_mut(W)) {
            let block = &mut block[..words.len()];
            convert(words, block);
            self.correct_block(plan, lanes, block, reports);
            convert(block, words);
        }
        self.block = block;
    }

    fn correct_block(
        &mut self,
        plan: &Plan<E>,
        lanes: &LanePlan<E>,
        words: &mut [E],
        report: &mut [Option<usize>],
    ) {
        let kernels = &plan.kernels;
        let n = lanes.footprint.len();
        self.words.fill(E::ZERO);
        let columns = self.words.as_chunks_mut::<W>().0;
        for (lane, word) in words.chunks(n).enumerate().take(W) {
            columns.iter_mut().zip(word).for_each(|(column, &symbol)| column[lane] = symbol);
        }
        kernels.import(&mut self.words);
        let syndromes = &mut self.sequences[0][lanes.margin * W..];
        syndromes.fill(E::ZERO);
        for ((degree, _), check) in plan.checks.rows().zip(lanes.checks.chunks(n)) {
            kernels.combine(&mut syndromes[degree * W..][..W], check, &self.words, W);
        }
        if is_zero(syndromes) {
            return report.fill(Some(0));
        }

        self.reset(plan, lanes);
        kernels.vectorize(
            agcodes_gf::kernels::names::VoteInLanes,
            #[inline(always)]
            || {
                for r in 0..lanes.end {
                    self.step(plan, lanes, r);
                }
            },
        );
        self.errors.fill(E::ZERO);
        for (shares, row) in lanes.inverse.chunks(lanes.end).zip(self.errors.chunks_mut(W)) {
            kernels.combine(row, shares, &self.sequences[0][lanes.margin * W..], W);
        }
        let mut weights = [0u16; W];
        for row in self.errors.as_chunks::<W>().0 {
            weights
                .iter_mut()
                .zip(row)
                .for_each(|(weight, &error)| *weight += u16::from(error != E::ZERO));
        }
        kernels.axpy(&mut self.words, kernels.negative(E::ONE), &self.errors);
        kernels.export(&mut self.words);
        let columns = self.words.as_chunks::<W>().0;
        for (lane, (word, report)) in words.chunks_mut(n).zip(report).enumerate().take(W) {
            *report = Some(usize::from(weights[lane])).filter(|&weight| weight <= plan.radius);
            if report.is_some() {
                word.iter_mut().zip(columns).for_each(|(symbol, column)| *symbol = column[lane]);
            }
        }
    }

    fn reset(&mut self, plan: &Plan<E>, lanes: &LanePlan<E>) {
        for (locator, &degree) in self.locators.iter_mut().zip(&plan.ring.apery) {
            locator.coefficients[..locator.rows * W].fill(E::ZERO);
            locator.coefficients[..W].fill(E::ONE);
            locator.rows = 1;
            locator.degree = [degree as i16; W];
        }
        for (column, &lowest) in self.columns.iter_mut().zip(&plan.checks.module.apery) {
            column.auxiliary[..(2 * lanes.changes_end + plan.multiplicity() + 1) * W].fill(E::ZERO);
            column.free = [lowest as i16; W];
        }
        self.raised = [0; W];
    }

    /// Takes step r of the recurrence in every lane.
    #[inline(always)]
    fn step(&mut self, plan: &Plan<E>, lanes: &LanePlan<E>, r: usize) {
        let kernels = &plan.kernels;
        let a = plan.multiplicity();
        let module = &plan.checks.module;
        let step_class = r % a;
        let at = (lanes.margin + r) * W;
        if r >= plan.vanishing_degrees[step_class] {
            // A function of this degree vanishes at every point. Its syndrome is 0, which gives the
            // syndrome of degree r from lower ones.
            let (lower, syndrome) = self.sequences[0].split_at_mut(at);
            for &(offset, c) in &plan.relations[step_class][1..] {
                kernels.axpy(&mut syndrome[..W], kernels.negative(c), &lower[at - offset * W..]);
            }
        }
        self.tabulate(plan, lanes, r);
        let needs_vote = (plan.ends[step_class]..plan.vanishing_degrees[step_class]).contains(&r);
        // From `changes_end` on all locators are true, so the first alone gives an unknown
        // syndrome.
        let voters = match r < lanes.changes_end {
            true if module.has(r) => a,
            _ => usize::from(needs_vote),
        };
        for (class, locator) in self.locators.iter_mut().enumerate().take(voters) {
            let entries =
                &self.columns[plan.column_class(step_class, class)].entries[(lanes.end - r) * W..];
            kernels.column_dots(
                &mut locator.discrepancy,
                &locator.coefficients[..locator.rows * W],
                entries,
                W,
            );
        }
        if needs_vote {
            self.vote(plan, lanes, r, voters);
            self.tabulate(plan, lanes, r);
        }
        if r < lanes.changes_end {
            for class in 0..voters {
                self.update(plan, lanes, r, class);
            }
        }
    }

    /// Computes, in every syndrome sequence T_i, the entry whose row and column degrees add up to
    /// r, from the syndromes up to degree r. Then copies each entry to its class of columns.
    #[inline(always)]
    fn tabulate(&mut self, plan: &Plan<E>, lanes: &LanePlan<E>, r: usize) {
        let step_class = r % plan.multiplicity();
        let at = (lanes.margin + r) * W;
        for &Factors { class, generator, parent } in &plan.factors {
            let multiplication = &plan.multiplications[generator];
            let column = plan.column_class(step_class, class);
            let [target, source] =
                self.sequences.get_disjoint_mut([class, parent]).expect("two different classes");
            target[at..at + W].fill(E::ZERO);
            for &(offset, c) in &multiplication.products[column] {
                plan.kernels.axpy(&mut target[at..at + W], c, &source[at - offset * W..]);
            }
        }
        for (class, sequence) in self.sequences.iter().enumerate() {
            let target = &mut self.columns[plan.column_class(step_class, class)].entries
                [(lanes.end - r) * W..];
            target[..W].copy_from_slice(&sequence[at..at + W]);
        }
    }

    /// Finds the syndrome of degree r by a running majority of the first `voters` locators, in
    /// every lane. Then corrects their discrepancies, which were computed with that syndrome as 0.
    #[inline(always)]
    fn vote(&mut self, plan: &Plan<E>, lanes: &LanePlan<E>, r: usize, voters: usize) {
        let kernels = &plan.kernels;
        let a = plan.multiplicity();
        let mut winner = [E::ZERO; W];
        let mut lead = [0i16; W];
        for (class, locator) in self.locators.iter().enumerate().take(voters) {
            let column = &self.columns[plan.column_class(r % a, class)];
            let mut votes = [E::ZERO; W];
            kernels.axpy(
                &mut votes,
                kernels.cancelling(E::ONE, plan.lead(r % a, class)),
                &locator.discrepancy,
            );
            for w in 0..W {
                let weight = ((r + a) as i16 - locator.degree[w] - column.free[w]).max(0);
                let balance =
                    if votes[w] == winner[w] { lead[w] + weight } else { lead[w] - weight };
                winner[w] = if balance < 0 { votes[w] } else { winner[w] };
                lead[w] = balance.abs();
            }
        }
        self.sequences[0][(lanes.margin + r) * W..][..W].copy_from_slice(&winner);
        for (class, locator) in self.locators.iter_mut().enumerate().take(voters) {
            kernels.axpy(&mut locator.discrepancy, plan.lead(r % a, class), &winner);
        }
    }

    /// Updates the locator of `class` at step r, by both cases of the recurrence at once. Each lane
    /// adds its own multiple of g_j to f_i, and the multiple is 0 where there is nothing to cancel.
    /// Lanes whose column was free then take the old f_i as their g_j.
    #[inline(always)]
    fn update(&mut self, plan: &Plan<E>, lanes: &LanePlan<E>, r: usize, class: usize) {
        let kernels = &plan.kernels;
        let a = plan.multiplicity();
        let column_class = plan.column_class(r % a, class);
        let locator = &mut self.locators[class];
        let column = &mut self.columns[column_class];
        let lowest = plan.checks.module.apery[column_class] as i16;
        let most = (plan.radius * a) as i16;
        let mut discrepancy = [E::ZERO; W];
        discrepancy.copy_from_slice(&locator.discrepancy);
        let mut replaced = [false; W];
        let mut highest = 0;
        let mut any_raise = 0;
        for w in 0..W {
            // `raise` is a·m if the locator's column is free, and 0 if it is a pivot column.
            let column_degree = r as i16 - locator.degree[w];
            let raise = (column_degree + a as i16 - column.free[w]).max(0);
            // An update that would prove more errors than the radius is skipped. The word is
            // refused at the end, by the weight of its error.
            let live = (column_degree >= lowest)
                & (self.raised[w] + raise <= most)
                & (discrepancy[w] != E::ZERO);
            discrepancy[w] = if live { discrepancy[w] } else { E::ZERO };
            let raise = if live { raise } else { 0 };
            replaced[w] = raise > 0;
            locator.degree[w] += raise;
            column.free[w] += raise;
            self.raised[w] += raise;
            highest = highest.max(if live { locator.degree[w] + 1 } else { 0 });
            any_raise |= raise;
        }
        if highest == 0 {
            return;
        }
        locator.rows = locator.rows.max(highest as usize);
        let coefficients = &mut locator.coefficients[..highest as usize * W];
        let auxiliary = &mut column.auxiliary[(lanes.changes_end - r) * W..][..coefficients.len()];
        if any_raise != 0 {
            self.previous[..coefficients.len()].copy_from_slice(coefficients);
        }
        let mut multiples = discrepancy;
        kernels.mul(&mut multiples, &column.scale);
        kernels.mul_add(coefficients, &multiples, auxiliary);
        if any_raise != 0 {
            for (auxiliary, previous) in
                auxiliary.as_chunks_mut::<W>().0.iter_mut().zip(self.previous.as_chunks::<W>().0)
            {
                *auxiliary = select(&replaced, previous, auxiliary);
            }
            let mut scale = discrepancy;
            for d in &mut scale {
                *d = lanes.negative_inverses[usize::from(d.get()) % 256];
            }
            column.scale = select(&replaced, &scale, &column.scale);
        }
    }
}

/// Returns `chosen` in the lanes where `mask` is set, and `other` elsewhere. It uses bit
/// operations, which the compiler turns into vector code.
#[inline(always)]
fn select<E: Element>(mask: &PerWord<bool>, chosen: &PerWord<E>, other: &PerWord<E>) -> PerWord<E> {
    let chosen = *chosen;
    let mut result = *other;
    for w in 0..W {
        let bits = 0u16.wrapping_sub(mask[w].into());
        result[w] = E::new(chosen[w].get() & bits | result[w].get() & !bits);
    }
    result
}
