//! Brouwer and Zimmermann's search: light messages on several disjoint information sets.
//!
//! Once all messages of weight up to w are tried on a set with r positions of its own, any other
//! word has weight at least w + 1 − (k − r) on those. A message's first symbol is 1, and its last
//! is not enumerated: the best one is read off a histogram.

use alloc::{vec, vec::Vec};

use agcodes_gf::{
    kernels::{Buffer, Element, Kernels},
    linear, sorting,
};
use ndarray::Array2;

use super::Search;

/// The most information sets, and the most symbols and operations that they may take together.
const MAX_SETS: usize = 64;
const MAX_SET_SYMBOLS: usize = 1 << 23;
const MAX_SET_WORK: usize = 1 << 30;
/// What a visit to a message costs besides its symbols.
const OVERHEAD: usize = 16;

/// A generator matrix in systematic form.
pub(super) struct InformationSet<'a, E> {
    kernels: &'a Kernels<E>,
    information: Vec<usize>,
    parity: Vec<usize>,
    /// The parity part of each row, and −1 over each of its entries (0 for 0).
    rows: Vec<[Vec<E>; 2]>,
    /// The number of information positions that an earlier set has too.
    shared: usize,
}

impl<'a, E: Element> InformationSet<'a, E> {
    /// Takes the first information set in this order of the positions.
    pub fn new(kernels: &'a Kernels<E>, generator: &Array2<u16>, order: &[usize]) -> Self {
        let (k, n) = generator.dim();
        let stride = kernels.padded(n);
        let mut matrix = Buffer::new(k * stride);
        for (row, source) in matrix.chunks_mut(stride).zip(generator.rows()) {
            row.iter_mut().zip(order).for_each(|(entry, &at)| *entry = E::new(source[at]));
        }
        let pivots = linear::reduce_rows(kernels, &mut matrix, stride, n);
        let others: Vec<_> = (0..n).filter(|at| pivots.binary_search(at).is_err()).collect();
        let reciprocal = |&entry: &E| match entry == E::ZERO {
            true => entry,
            false => kernels.cancelling(E::ONE, entry),
        };
        let parity_part = |row: &[E]| {
            let part: Vec<E> = others.iter().map(|&at| row[at]).collect();
            let reciprocals = part.iter().map(reciprocal).collect();
            [part, reciprocals]
        };
        Self {
            rows: matrix.chunks(stride).map(parity_part).collect(),
            information: pivots.iter().map(|&at| order[at]).collect(),
            parity: others.iter().map(|&at| order[at]).collect(),
            shared: 0,
            kernels,
        }
    }

    /// Offers the lightest word whose message has this weight.
    pub fn enumerate(&self, weight: usize, search: &mut Search) {
        let mut walk = MessageWalk {
            set: self,
            weight,
            terms: Vec::new(),
            sums: vec![vec![E::ZERO; self.parity.len()]; weight],
            ratios: vec![E::ZERO; self.parity.len()],
            histogram: vec![0; self.kernels.field().order()],
        };
        if weight <= self.rows.len() {
            walk.extend(0, search);
        }
    }
}

/// A depth-first walk over the messages of one weight.
struct MessageWalk<'a, E> {
    set: &'a InformationSet<'a, E>,
    weight: usize,
    /// The rows taken, with their coefficients; `sums[i]` is the parity of the first i.
    terms: Vec<(usize, E)>,
    sums: Vec<Vec<E>>,
    ratios: Vec<E>,
    histogram: Vec<u32>,
}

impl<E: Element> MessageWalk<'_, E> {
    fn extend(&mut self, from: usize, search: &mut Search) {
        let InformationSet { kernels, rows, .. } = self.set;
        let depth = self.terms.len();
        for (row, [parity, _]) in
            rows[..=rows.len() + depth - self.weight].iter().enumerate().skip(from)
        {
            if search.is_settled() {
                return;
            }
            if depth + 1 == self.weight {
                self.finish(row, search);
                continue;
            }
            let count = if depth == 0 { 1 } else { kernels.field().order() - 1 };
            for coefficient in (1..=count).map(|value| E::new(value as u16)) {
                let (before, after) = self.sums.split_at_mut(depth + 1);
                after[0].copy_from_slice(&before[depth]);
                kernels.axpy(&mut after[0], coefficient, parity);
                self.terms.push((row, coefficient));
                self.extend(row + 1, search);
                self.terms.pop();
            }
        }
    }

    /// Adds the multiple of `row` that cancels the most parity symbols.
    fn finish(&mut self, row: usize, search: &mut Search) {
        let set = self.set;
        let sum = &self.sums[self.weight - 1];
        let [parity, reciprocals] = &set.rows[row];
        search.spend(sum.len() + OVERHEAD);
        self.ratios.copy_from_slice(sum);
        set.kernels.mul(&mut self.ratios, reciprocals);
        let mut cancelled = 0;
        let mut coefficient = E::ONE;
        for &ratio in &self.ratios {
            let count = &mut self.histogram[usize::from(ratio.get())];
            *count += u32::from(ratio != E::ZERO);
            if *count > cancelled {
                cancelled = *count;
                coefficient = ratio;
            }
        }
        self.ratios.iter().for_each(|ratio| self.histogram[usize::from(ratio.get())] = 0);
        let support = sum.iter().zip(parity).filter(|&(a, b)| a.get() | b.get() != 0).count();
        if self.weight + support - (cancelled as usize) < search.state.upper {
            let mut word = vec![0; set.information.len() + sum.len()];
            for &(row, symbol) in self.terms.iter().chain([&(row, coefficient)]) {
                word[set.information[row]] = symbol.get();
            }
            let mut sum = sum.clone();
            set.kernels.axpy(&mut sum, coefficient, parity);
            set.parity.iter().zip(sum).for_each(|(&at, symbol)| word[at] = symbol.get());
            search.offer(word);
        }
    }
}

/// Information sets, each with as many positions outside the earlier ones as there can be.
pub(super) fn disjoint_sets<'a, E: Element>(
    kernels: &'a Kernels<E>,
    generator: &Array2<u16>,
) -> Vec<InformationSet<'a, E>> {
    let (k, n) = generator.dim();
    let most = (MAX_SET_SYMBOLS / (k * n)).min(MAX_SET_WORK / (k * k * n)).clamp(1, MAX_SETS);
    let mut is_used = vec![false; n];
    let mut sets = Vec::new();
    while sets.len() < most {
        let mut order: Vec<usize> = (0..n).collect();
        sorting::sort_by_key(&mut order, |&at| is_used[at].into());
        let mut set = InformationSet::new(kernels, generator, &order);
        set.shared = set.information.iter().filter(|&&at| is_used[at]).count();
        if set.shared == k {
            break;
        }
        set.information.iter().for_each(|&at| is_used[at] = true);
        sets.push(set);
    }
    sets
}

/// The least weight of a word not yet seen, once the messages up to `weight` are tried.
fn unseen_weight<E>(sets: &[InformationSet<E>], weight: usize) -> usize {
    match weight < sets[0].rows.len() {
        true => sets.iter().map(|set| (weight + 1).saturating_sub(set.shared)).sum(),
        false => usize::MAX,
    }
}

/// How many of the sets rule out the weights below `upper` most cheaply, and the cost.
pub(super) fn plan<E>(sets: &[InformationSet<E>], q: usize, upper: usize) -> (usize, f64) {
    let (k, redundancy) = (sets[0].rows.len(), sets[0].parity.len());
    let cost = |count: usize| {
        let mut weight = 0;
        let mut of_weight = 1.0;
        let mut messages = 0.0;
        while unseen_weight(&sets[..count], weight) < upper {
            weight += 1;
            let coefficients = if weight > 2 { q - 1 } else { 1 };
            of_weight *= ((k + 1 - weight) * coefficients) as f64 / weight as f64;
            messages += of_weight;
        }
        (count, messages * (count * (redundancy + OVERHEAD)) as f64)
    };
    (1..=sets.len()).map(cost).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((1, f64::INFINITY))
}

pub(super) fn search<E: Element>(sets: &[InformationSet<E>], search: &mut Search) {
    let mut weight = 0;
    while !search.is_settled() {
        weight += 1;
        sets.iter().for_each(|set| set.enumerate(weight, search));
        search.exclude_below(unseen_weight(sets, weight));
    }
}
