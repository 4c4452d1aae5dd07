//! The bounds of Duursma and Park and of Duursma and Kirov, for the dual code of G.
//!
//! Take a word that is orthogonal to L(G) and not to L(G + T). Let a divisor A climb, one place at
//! a time, from degree −1 to deg G + 1. A rise from A − T to A *counts* if L(A) ≠ L(A − T) and
//! L(G + T − A) ≠ L(G − A). The product of those two new functions has a nonzero syndrome, so the
//! first takes new values on the word's support. The word's weight is thus at least the *count*
//! of the best such *path*:
//!
//! ```text
//!   Q ↑        ┌━━━━━ …     ━ ┃  a rise that counts
//!     │  ━━──━━┚            A straight path is one of Beelen's splits, and its count is his ν.
//!     └──────────→ P
//! ```
//!
//! Duursma and Park then pass from G to some G + T, and so on until the Goppa bound is as good.
//! Duursma and Kirov pass to G + T for all T of a set at once. A word that is in none of those
//! codes lets the rises at all these places count.
//!
//! Sources: Duursma and Park, *Coset bounds for algebraic geometric codes*; Duursma and Kirov, *An
//! extension of the order bound for AG codes*.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use super::{BoundTable, DivisorClasses, Node};
use crate::{Divisor, Error, Place, error::at_most};

/// The largest genus × period for a table, whose cost is its square. One code may have four times
/// that.
const MAX_TABLE_SIZE: usize = 1 << 14;

/// A path has at most 4g rises, so this keeps a count within 16 bits.
const MAX_GENUS: usize = 1 << 11;

/// The most rises that the search for one code may look at.
const MAX_RISES: u64 = 1 << 30;

/// How many places one step may add.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CosetSteps {
    /// Duursma and Park's bound.
    OnePlace,
    /// Duursma and Kirov's bound.
    AnyPlaces,
}

/// What bounds the words of the dual code of `divisor` that no further place's code has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CosetStep {
    /// It stands for its class.
    pub divisor: Divisor,
    /// The further places.
    pub places: Vec<Place>,
    /// `None` if the code stays the same, so that there are no such words.
    pub path: Option<CosetPath>,
}

/// The path with the most rises that count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CosetPath {
    /// A divisor of degree −1.
    pub start: Divisor,
    /// The places added to it, in order.
    pub rises: Vec<Place>,
    /// How many of those count.
    pub count: u64,
}

/// A bound with its steps. Each step leads to later ones, or to a Goppa bound as good as `value`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CosetBound {
    /// The least count, or the least of those Goppa bounds.
    pub value: u64,
    /// By rising degree.
    pub steps: Vec<CosetStep>,
}

impl DivisorClasses {
    /// From this degree on, no rise has gaps on both sides, and every count is the Goppa bound.
    fn is_past_all_gains(&self, node: Node) -> bool {
        node.degree >= 4 * self.genus as i64 - 1
    }
}

/// The coset bounds, which users reach as rules of `agcodes-bounds`.
#[easy_ext::ext(CosetBounds)]
pub impl DivisorClasses {
    /// The bound for the dual code of `divisor`, on the two or more places that it names.
    fn coset_bound(&self, divisor: Divisor, steps: CosetSteps) -> Result<CosetBound, Error> {
        let node = self.node(divisor)?;
        if node.degree < 0 || self.is_past_all_gains(node) {
            // Below degree 0 there are no checks, and the distance is 1.
            return Ok(CosetBound { value: self.goppa(node.degree).max(1) as u64, steps: vec![] });
        }
        let paths = Paths::new(self, divisor, steps, 4 * MAX_TABLE_SIZE)?;
        let mut search =
            Search { paths, counts: BTreeMap::new(), choices: BTreeMap::new(), rises: 0 };
        let mut value = self.goppa(node.degree).max(1) as u64;
        while let Some(better) = search.afresh(node, value + 1)? {
            value = better;
        }
        // The last search failed, so this one restores the choices that make the witness.
        search.afresh(node, value)?;
        Ok(CosetBound { value, steps: search.steps_from(divisor)? })
    }

    /// The same for all degrees and classes, from the highest degree down.
    fn coset_table(&self, steps: CosetSteps) -> Result<BoundTable, Error> {
        let paths = Paths::new(self, self.weights, steps, MAX_TABLE_SIZE)?;
        let mut table = BoundTable::empty(self, 4 * self.genus as i64, MAX_TABLE_SIZE)?;
        for node in table.nodes() {
            let mut best = self.goppa(node.degree).max(1) as u64;
            for set in paths.sets.iter().filter(|_| !self.is_past_all_gains(node)) {
                let next = set.iter().map(|&place| self.moved(node, place, 1));
                let onward = next.map(|next| table.values[table.index(next)]).min().unwrap_or(0);
                if onward > best {
                    best = best.max(paths.count(node, set).min(onward));
                }
            }
            let index = table.index(node);
            table.values[index] = best;
        }
        Ok(table)
    }
}

/// The search for the best path, by dynamic programming on the class of A.
struct Paths<'a> {
    classes: &'a DivisorClasses,
    places: Vec<Place>,
    /// The sets of places that a step may add, smallest first.
    sets: Vec<Vec<Place>>,
    /// For each place T, a row for each degree up to 2g: 1 for each class of A with
    /// L(A) ≠ L(A − T). A row is written twice, so that any rotation of it is a slice.
    grows: Vec<Vec<i16>>,
    /// The same with the classes negated, as they are in G + T − A.
    grows_negated: Vec<Vec<i16>>,
}

impl<'a> Paths<'a> {
    fn new(
        classes: &'a DivisorClasses,
        named: Divisor,
        steps: CosetSteps,
        max_size: usize,
    ) -> Result<Self, Error> {
        let period = classes.period;
        at_most("genus × period", classes.genus as u128 * period as u128, max_size as u128)?;
        at_most("the genus", classes.genus as u128, MAX_GENUS as u128)?;
        let places: Vec<Place> = [Place::Q, Place::P, Place::R]
            .into_iter()
            .filter(|&place| named.names(place))
            .collect();
        let first = *places.first().ok_or(Error::NoPlace)?;
        debug_assert_eq!(
            classes.lines_within(first, named).len(),
            period,
            "a path may start in any class"
        );
        let members = |bits: usize| -> Vec<Place> {
            (0..places.len()).filter(|i| bits >> i & 1 == 1).map(|i| places[i]).collect()
        };
        let mut sets: Vec<_> = (1..1 << places.len()).map(members).collect();
        sets.retain(|set| steps == CosetSteps::AnyPlaces || set.len() == 1);
        sets.sort_by_key(Vec::len);

        let tabulate = |place: Place, sign: i64| -> Vec<i16> {
            let entry = |degree: i64, column: i64| {
                let node =
                    Node { degree, class: (sign * column).rem_euclid(period as i64) as usize };
                i16::from(!classes.row(place, node).is_gap(degree))
            };
            let row = |degree| (0..2 * period as i64).map(move |column| entry(degree, column));
            (0..=2 * classes.genus as i64).flat_map(row).collect()
        };
        let [grows, grows_negated] =
            [1, -1].map(|sign| places.iter().map(|&place| tabulate(place, sign)).collect());
        Ok(Self { classes, places, sets, grows, grows_negated })
    }

    /// For each class of A at this degree, whether a rise to it at the place of this index has
    /// L(A) ≠ L(A − T), and whether it has L(G + T − A) ≠ L(G − A). `sum` is G + T.
    fn conditions(&self, sum: Node, index: usize, degree: i64) -> [&[i16]; 2] {
        let period = self.classes.period;
        let row = |degree: i64| 2 * period * (degree as usize).min(2 * self.classes.genus);
        [
            &self.grows[index][row(degree)..][..period],
            &self.grows_negated[index][row(sum.degree - degree) + period - sum.class..][..period],
        ]
    }

    /// Shows `visit` the best count for each class of A, degree by degree, and returns the last.
    fn climb(&self, node: Node, set: &[Place], mut visit: impl FnMut(&[i16])) -> Vec<i16> {
        let period = self.classes.period;
        let (mut below, mut best) = (vec![0; 2 * period], vec![0; period]);
        let rise = |&place: &Place| {
            let weight = self.classes.weights.coefficient(place) as usize;
            (weight, i16::from(set.contains(&place)), self.classes.moved(node, place, 1))
        };
        let rises: Vec<_> = self.places.iter().map(rise).collect();
        for degree in 0..=node.degree + 1 {
            best.fill(0);
            for (index, &(weight, is_counted, sum)) in rises.iter().enumerate() {
                let before = &below[period - weight..][..period];
                let [left, right] = self.conditions(sum, index, degree);
                let gains = left.iter().zip(right).map(|(left, right)| is_counted & left & right);
                for ((best, before), gain) in best.iter_mut().zip(before).zip(gains) {
                    *best = (before + gain).max(*best);
                }
            }
            below.chunks_mut(period).for_each(|half| half.copy_from_slice(&best));
            visit(&best);
        }
        best
    }

    /// Whether one of the places leaves the code as it is.
    fn loses_no_word(&self, node: Node, set: &[Place]) -> bool {
        set.iter().any(|&place| self.classes.row(place, node).is_gap(node.degree + 1))
    }

    fn count(&self, node: Node, set: &[Place]) -> u64 {
        if self.loses_no_word(node, set) {
            return u64::MAX;
        }
        self.climb(node, set, |_| ()).into_iter().max().unwrap_or(0) as u64
    }

    /// Follows the counts back down from the best class.
    fn best_path(&self, node: Node, set: &[Place], named: Divisor) -> CosetPath {
        let classes = self.classes;
        let mut counts = vec![vec![0; classes.period]];
        let last = self.climb(node, set, |best| counts.push(best.to_vec()));
        let class = (0..classes.period).rev().max_by_key(|&class| last[class]).unwrap_or(0);
        let mut at = Node { degree: node.degree + 1, class };
        let mut rises = Vec::new();
        while at.degree >= 0 {
            let explains = |&index: &usize| {
                let place = self.places[index];
                let [left, right] =
                    self.conditions(classes.moved(node, place, 1), index, at.degree);
                let gain = i16::from(set.contains(&place)) & left[at.class] & right[at.class];
                let before = counts[at.degree as usize][classes.moved(at, place, -1).class];
                before + gain == counts[at.degree as usize + 1][at.class]
            };
            let index = (0..self.places.len()).find(explains).expect("some rise gave the count");
            rises.push(self.places[index]);
            at = classes.moved(at, self.places[index], -1);
        }
        rises.reverse();
        let first = self.places[0];
        let mut lines = classes.lines_within(first, named).into_iter();
        let (_, rest) = lines.find(|line| line.0 == classes.line(first, at)).unwrap_or_default();
        let start = rest.plus(first, -1 - rest.degree());
        CosetPath { start, rises, count: last[class] as u64 }
    }
}

/// The search for one code. It asks whether the bound reaches a number, which few nodes decide:
/// a step that fails ends a branch, and the first that succeeds is enough.
struct Search<'a> {
    paths: Paths<'a>,
    /// By node, and by the index of the set.
    counts: BTreeMap<(Node, usize), u64>,
    /// For the present number, the set that reaches it from each node, and the bound that gives.
    choices: BTreeMap<Node, Option<(usize, u64)>>,
    rises: u64,
}

impl Search<'_> {
    fn afresh(&mut self, node: Node, wanted: u64) -> Result<Option<u64>, Error> {
        self.choices.clear();
        self.reach(node, wanted)
    }

    /// A bound of at least `wanted`, if there is one. A chain of steps may be 4g long, which is too
    /// deep to recurse on a small stack.
    fn reach(&mut self, start: Node, wanted: u64) -> Result<Option<u64>, Error> {
        let mut waiting = vec![start];
        loop {
            let node = waiting[waiting.len() - 1];
            match self.settled(node, wanted) {
                Some(bound) if node == start => return Ok(bound),
                Some(_) => waiting.truncate(waiting.len() - 1),
                None => waiting.extend(self.choose(node, wanted)?),
            }
        }
    }

    /// What [`reach`](Self::reach) gives for a node, if that needs no further search.
    fn settled(&self, node: Node, wanted: u64) -> Option<Option<u64>> {
        let classes = self.paths.classes;
        let goppa = classes.goppa(node.degree).max(1) as u64;
        if goppa >= wanted || classes.is_past_all_gains(node) {
            return Some((goppa >= wanted).then_some(goppa));
        }
        self.choices.get(&node).map(|choice| choice.map(|(_, value)| value))
    }

    /// Settles a node, or returns a later one that must be settled first.
    fn choose(&mut self, node: Node, wanted: u64) -> Result<Option<Node>, Error> {
        let mut choice = None;
        'sets: for set in 0..self.paths.sets.len() {
            let mut value = self.count(node, set)?;
            if value < wanted {
                continue;
            }
            for &place in &self.paths.sets[set] {
                let next = self.paths.classes.moved(node, place, 1);
                match self.settled(next, wanted) {
                    None => return Ok(Some(next)),
                    Some(None) => continue 'sets,
                    Some(Some(onward)) => value = value.min(onward),
                }
            }
            choice = Some((set, value));
            break;
        }
        self.choices.insert(node, choice);
        Ok(None)
    }

    fn count(&mut self, node: Node, set: usize) -> Result<u64, Error> {
        if let Some(&count) = self.counts.get(&(node, set)) {
            return Ok(count);
        }
        // A short row costs as much as one of this many classes.
        let row = self.paths.classes.period.max(32) * self.paths.places.len();
        self.rises += (node.degree as u64 + 2) * row as u64;
        if self.rises > MAX_RISES {
            return Err(Error::TooMuchWork(MAX_RISES));
        }
        let count = self.paths.count(node, &self.paths.sets[set]);
        self.counts.insert((node, set), count);
        Ok(count)
    }

    /// The steps that the present choices take from `divisor` on.
    fn steps_from(&self, divisor: Divisor) -> Result<Vec<CosetStep>, Error> {
        let Self { paths, choices, .. } = self;
        let mut open = BTreeMap::from([(paths.classes.node(divisor)?, divisor)]);
        let mut steps = Vec::new();
        while let Some((node, divisor)) = open.pop_first() {
            let Some(&Some((set, _))) = choices.get(&node) else { continue };
            let places = paths.sets[set].clone();
            for &place in &places {
                open.entry(paths.classes.moved(node, place, 1)).or_insert(divisor.plus(place, 1));
            }
            let has_words = !paths.loses_no_word(node, &places);
            let path = has_words.then(|| paths.best_path(node, &places, divisor));
            steps.push(CosetStep { divisor, places, path });
        }
        Ok(steps)
    }
}
