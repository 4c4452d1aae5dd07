//! The search among the patterns of free flips.
//!
//! Patterns of one size come in the order of their most reliable flip, so the likely ones are
//! early. The last flip of a pattern is tried for all free bits in one pass, against a *floor*
//! under the cost: w flips in a limb of solved bits cost at least as much as its w weakest. The
//! bits of one limb are neighbours in reliability, so that is close, and few patterns need their
//! exact cost.

use alloc::vec::Vec;

use super::system::{BinaryChecks, LIMB, System};

/// The most limbs to test for one size of pattern, which is some hundredths of a second.
const MOST_LIMBS: f64 = (1 << 25) as f64;

/// Costs that differ by less than this share are equal, but for rounding.
const TIE: f64 = 1e-9;

#[derive(Default)]
pub(super) struct Patterns {
    /// For each limb, the cost of its w weakest bits, for w from 0 to 64.
    floors: Vec<[f64; LIMB + 1]>,
    /// The cost of the i weakest free bits.
    free_floors: [f64; BinaryChecks::MAX_ORDER + 2],
    /// The free bits flipped so far, and the solved bits that they and the syndrome flip.
    flips: Vec<usize>,
    solved: Vec<u64>,
    /// A floor for each choice of the last flip.
    bounds: Vec<f64>,
    best_flips: Vec<usize>,
    best_solved: Vec<u64>,
    least_cost: f64,
    /// How many of the patterns tried have that cost.
    ties: usize,
    /// A cost at which the search ends.
    enough: f64,
}

impl Patterns {
    /// Seeks a codeword cheaper than `to_beat`. Returns whether it has shown that just one has the
    /// [`least_cost`](Self::least_cost) then, and none less.
    pub fn search(&mut self, system: &System, order: usize, to_beat: f64, enough: f64) -> bool {
        (self.least_cost, self.ties, self.enough) = (to_beat, 0, enough);
        self.solved.clear();
        self.solved.extend((0..system.limbs()).map(|limb| system.syndrome(limb)));
        self.flips.clear();
        self.keep_if_cheapest(system, 0.0);
        self.set_floors(system);
        let mut smallest_untried = 1;
        for size in (1..=order).take_while(|&size| size <= system.free.len()) {
            let weakest = affordable_bits(size, system.limbs()).min(system.free.len());
            self.extend(system, size, weakest, 0.0);
            if smallest_untried == size && weakest == system.free.len() && !self.has_enough() {
                smallest_untried += 1;
            }
        }
        self.ties == 1 && self.cutoff() <= self.free_floors[smallest_untried]
    }

    pub fn least_cost(&self) -> f64 {
        self.least_cost
    }

    /// The bits of the word that the cheapest pattern flips.
    pub fn flipped_bits(&self, system: &System) -> impl Iterator<Item = usize> {
        let solved = ones(&self.best_solved).map(|check| system.solved[check].index);
        solved.chain(self.best_flips.iter().map(|&free| system.free[free].index))
    }

    /// The cost from which a pattern is of no interest. A tie is, until one is known.
    fn cutoff(&self) -> f64 {
        match self.ties {
            0 | 1 => self.least_cost * (1.0 + TIE) + f64::MIN_POSITIVE,
            _ => self.least_cost * (1.0 - TIE),
        }
    }

    fn has_enough(&self) -> bool {
        self.least_cost <= self.enough
    }

    fn set_floors(&mut self, system: &System) {
        self.floors.resize(system.limbs(), [0.0; LIMB + 1]);
        for (floors, bits) in self.floors.iter_mut().zip(system.solved.chunks(LIMB)) {
            bits.iter().enumerate().for_each(|(w, bit)| floors[w + 1] = floors[w] + bit.cost);
        }
        for count in 1..self.free_floors.len() {
            let cost = system.free.get(count - 1).map_or(f64::INFINITY, |bit| bit.cost);
            self.free_floors[count] = self.free_floors[count - 1] + cost;
        }
    }

    /// Adds `count` flips among the free bits below `end` to those made, which cost `so_far`.
    fn extend(&mut self, system: &System, count: usize, end: usize, so_far: f64) {
        if count == 1 {
            return self.try_last_flips(system, end, so_far);
        }
        for free in count - 1..end {
            let cost = so_far + system.free[free].cost;
            if self.has_enough() || cost + self.free_floors[count - 1] >= self.cutoff() {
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
        let Self { bounds, floors, solved, .. } = self;
        let has_hope = system.kernels().vectorize(
            agcodes_gf::kernels::names::SearchPatterns,
            #[inline(always)]
            || {
                bounds.clear();
                bounds.extend(system.free[..end].iter().map(|bit| bit.cost));
                for (limb, (floors, solved)) in floors.iter().zip(&*solved).enumerate() {
                    for (bound, column) in bounds.iter_mut().zip(system.free_columns(limb)) {
                        *bound += floors[(solved ^ column).count_ones() as usize];
                    }
                }
                bounds.iter().fold(false, |has_hope, &bound| has_hope | (bound < room))
            },
        );
        for free in (0..end).take_while(|_| has_hope) {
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

/// The most free bits whose patterns of this size are within [`MOST_LIMBS`].
fn affordable_bits(size: usize, limbs: usize) -> usize {
    let most_patterns = MOST_LIMBS / limbs.max(1) as f64;
    let patterns = |bits: usize| (0..size).fold(1.0, |p, i| p * (bits - i) as f64 / (i + 1) as f64);
    // The count grows with the bits, so this finds their binary digits from the top.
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
