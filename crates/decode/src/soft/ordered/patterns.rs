//! The search among the patterns, which are the sets of free bits to flip.
//!
//! Patterns of one size are tried in the order of their most reliable bit, so the likely ones come
//! first. For the last flip of a pattern, one pass computes a lower bound on the cost for every
//! choice of free bit. The solved bits are grouped in *limbs* of 64, and w flips in a limb cost at
//! least as much as its w weakest bits. The bits of one limb have similar reliabilities, so this
//! bound is close, and few patterns need their exact cost computed.

use alloc::vec::Vec;

use super::system::{BinaryChecks, LIMB, System};

/// The limit on the work for each number of flips: the number of flip patterns tried, times the
/// number of 64-bit limbs in a parity-check column. It is a few hundredths of a second's work.
const MOST_LIMBS: f64 = (1 << 25) as f64;

/// Two costs count as equal if they differ by less than this fraction, which allows for rounding.
const TIE: f64 = 1e-9;

#[derive(Default)]
pub(super) struct Patterns {
    /// For each limb, which is a group of 64 solved bits, the total cost of its w weakest bits, for
    /// w from 0 to 64.
    limb_bounds: Vec<[f64; LIMB + 1]>,
    /// Entry i is the total cost of the i weakest free bits, which is a lower bound for any i
    /// flips.
    free_bounds: [f64; BinaryChecks::MAX_ORDER + 2],
    /// The free bits that the present pattern flips, as indices into `System::free`.
    flips: Vec<usize>,
    /// The solved bits that must then be flipped to give a codeword, as a bit set.
    solved: Vec<u64>,
    /// For each choice of the last flip, a lower bound on the cost of that flip and of the solved
    /// bits.
    bounds: Vec<f64>,
    best_flips: Vec<usize>,
    best_solved: Vec<u64>,
    least_cost: f64,
    /// The number of patterns tried whose cost equals `least_cost`. Counting stops at 2, which
    /// shows that the cheapest codeword is not unique.
    ties: usize,
    /// The search ends as soon as it finds a codeword of at most this cost.
    enough: f64,
}

impl Patterns {
    /// Searches the patterns of up to `order` flips for a codeword that is cheaper than `to_beat`,
    /// and stops early at a cost of at most `enough`. If the patterns of one size are too many, it
    /// tries only those among the weakest free bits. Returns true if the search has proven that
    /// exactly one codeword has the resulting [`least_cost`](Self::least_cost), and that none costs
    /// less.
    pub fn search(&mut self, system: &System, order: usize, to_beat: f64, enough: f64) -> bool {
        (self.least_cost, self.ties, self.enough) = (to_beat, 0, enough);
        self.solved.clear();
        self.solved.extend((0..system.limbs()).map(|limb| system.syndrome(limb)));
        self.flips.clear();
        self.keep_if_cheapest(system, 0.0);
        self.set_lower_bounds(system);
        let mut smallest_untried = 1;
        for size in (1..=order).take_while(|&size| size <= system.free.len()) {
            let weakest = affordable_bits(size, system.limbs()).min(system.free.len());
            self.extend(system, size, weakest, 0.0);
            if smallest_untried == size && weakest == system.free.len() && !self.has_enough() {
                smallest_untried += 1;
            }
        }
        // Every pattern that was neither tried nor pruned has at least `smallest_untried` flips.
        self.ties == 1 && self.cutoff() <= self.free_bounds[smallest_untried]
    }

    pub fn least_cost(&self) -> f64 {
        self.least_cost
    }

    /// The indices of all bits of the word, solved and free, that are flipped to give the cheapest
    /// codeword. They are valid only if the search found one cheaper than `to_beat`.
    pub fn flipped_bits(&self, system: &System) -> impl Iterator<Item = usize> {
        let solved = ones(&self.best_solved).map(|check| system.solved[check].index);
        solved.chain(self.best_flips.iter().map(|&free| system.free[free].index))
    }

    /// The cost at or above which a pattern is skipped. Until a tie for the least cost has been
    /// found, the cutoff is just above that cost, because a tie shows that the best codeword is not
    /// unique.
    fn cutoff(&self) -> f64 {
        match self.ties {
            0 | 1 => self.least_cost * (1.0 + TIE) + f64::MIN_POSITIVE,
            _ => self.least_cost * (1.0 - TIE),
        }
    }

    fn has_enough(&self) -> bool {
        self.least_cost <= self.enough
    }

    fn set_lower_bounds(&mut self, system: &System) {
        self.limb_bounds.resize(system.limbs(), [0.0; LIMB + 1]);
        for (limb_bounds, bits) in self.limb_bounds.iter_mut().zip(system.solved.chunks(LIMB)) {
            bits.iter()
                .enumerate()
                .for_each(|(w, bit)| limb_bounds[w + 1] = limb_bounds[w] + bit.cost);
        }
        for count in 1..self.free_bounds.len() {
            let cost = system.free.get(count - 1).map_or(f64::INFINITY, |bit| bit.cost);
            self.free_bounds[count] = self.free_bounds[count - 1] + cost;
        }
    }

    /// Tries every way to extend the present pattern by `count` flips among the first `end` free
    /// bits. The pattern's flips of free bits cost `so_far`.
    fn extend(&mut self, system: &System, count: usize, end: usize, so_far: f64) {
        if count == 1 {
            return self.try_last_flips(system, end, so_far);
        }
        for free in count - 1..end {
            let cost = so_far + system.free[free].cost;
            if self.has_enough() || cost + self.free_bounds[count - 1] >= self.cutoff() {
                break;
            }
            self.with_flip(system, free, |this| this.extend(system, count - 1, free, cost));
        }
    }

    fn try_last_flips(&mut self, system: &System, end: usize, so_far: f64) {
        if self.has_enough() {
            return;
        }
        let room = self.cutoff() - so_far;
        let end = system.free[..end].partition_point(|bit| bit.cost < room);
        let Self { bounds, limb_bounds, solved, .. } = self;
        let any_fits = system.kernels().vectorize(
            agcodes_gf::kernels::names::SearchPatterns,
            #[inline(always)]
            || {
                bounds.clear();
                bounds.extend(system.free[..end].iter().map(|bit| bit.cost));
                for (limb, (limb_bounds, solved)) in limb_bounds.iter().zip(&*solved).enumerate() {
                    for (bound, column) in bounds.iter_mut().zip(system.free_columns(limb)) {
                        *bound += limb_bounds[(solved ^ column).count_ones() as usize];
                    }
                }
                bounds.iter().fold(false, |any_fits, &bound| any_fits | (bound < room))
            },
        );
        for free in (0..end).take_while(|_| any_fits) {
            if so_far + self.bounds[free] < self.cutoff() {
                let cost = so_far + system.free[free].cost;
                self.with_flip(system, free, |this| this.keep_if_cheapest(system, cost));
            }
        }
    }

    fn with_flip(&mut self, system: &System, free: usize, work: impl FnOnce(&mut Self)) {
        let toggle = |solved: &mut [u64]| {
            let limbs = solved.iter_mut().enumerate();
            limbs.for_each(|(limb, solved)| *solved ^= system.free_columns(limb)[free]);
        };
        toggle(&mut self.solved);
        self.flips.push(free);
        work(self);
        self.flips.pop();
        toggle(&mut self.solved);
    }

    fn keep_if_cheapest(&mut self, system: &System, of_free_bits: f64) {
        let cost =
            ones(&self.solved).fold(of_free_bits, |sum, check| sum + system.solved[check].cost);
        if cost < self.least_cost * (1.0 - TIE) {
            self.ties = 1;
        } else if cost < self.cutoff() {
            self.ties += 1;
        }
        if cost < self.least_cost {
            self.least_cost = cost;
            self.best_flips.clone_from(&self.flips);
            self.best_solved.clone_from(&self.solved);
        }
    }
}

/// The greatest number of free bits such that the number of ways to flip `size` of them, times
/// `limbs`, is at most [`MOST_LIMBS`].
fn affordable_bits(size: usize, limbs: usize) -> usize {
    let most_patterns = MOST_LIMBS / limbs.max(1) as f64;
    let patterns = |bits: usize| (0..size).fold(1.0, |p, i| p * (bits - i) as f64 / (i + 1) as f64);
    // The number of patterns grows with the number of bits, so the answer can be found one binary
    // digit at a time, from the highest.
    let add_digit = |bits: usize, digit: u32| match bits + (1 << digit) {
        more if patterns(more) <= most_patterns => more,
        _ => bits,
    };
    (0..u16::BITS).rev().fold(size, add_digit)
}

/// The indices of the bits that are 1.
fn ones(limbs: &[u64]) -> impl Iterator<Item = usize> {
    limbs.iter().enumerate().flat_map(|(limb, &bits)| {
        let without_lowest = |&bits: &u64| Some(bits & (bits - 1)).filter(|&rest| rest != 0);
        let rests = core::iter::successors(Some(bits).filter(|&bits| bits != 0), without_lowest);
        rests.map(move |rest| limb * LIMB + rest.trailing_zeros() as usize)
    })
}
