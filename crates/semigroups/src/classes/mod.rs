//! Dimensions of the divisors on a curve's named places, and the bounds that follow from them.
//!
//! Up to equivalence such a divisor is a *node* (degree, class). Adding a place T moves along a
//! *line*, on which class − degree · weight(T) is constant. Each line keeps its g gaps in a bitset.
//! The notation is that of Beelen, *The order bound for general algebraic geometric codes*.

mod cosets;
mod floor;
mod gap_row;
mod graph;
mod options;
mod search;
mod sequence;
mod table;

pub use cosets::{CosetBound, CosetBounds, CosetPath, CosetStep, CosetSteps};
pub use floor::FloorBound;
pub use options::{SequenceOptions, Splits};
pub use sequence::{SequenceBound, Step};
pub use table::BoundTable;

use crate::error::at_most;
use crate::{Divisor, Error, Place};
use alloc::{vec, vec::Vec};
use gap_row::GapRow;

/// The dimension l(G) of every divisor G on the named places of a curve.
///
/// The degree-0 divisors on those places must form, modulo principal ones, a cyclic group. Its
/// order is the *period*, and the *class* of G is Σ coefficient × weight modulo the period.
///
/// Every method refuses a divisor that names a place the curve lacks, or that has a coefficient
/// beyond 1000 × [`Divisor::MAX_COEFFICIENT`] (room for sums of divisors read from text).
///
/// ```
/// use agcodes_semigroups::{DivisorClasses, Place, SequenceOptions};
///
/// // The Hermitian curve over GF(4): genus 1, and P − Q has order 3.
/// let weights = [(Place::P, 1), (Place::Q, 0)];
/// let curve = DivisorClasses::new(1, 3, &weights, |_, class| usize::from(class == 0))?;
/// assert_eq!(curve.dimension("3P-3Q".parse()?)?, 1);
/// assert_eq!(curve.dimension("P-Q".parse()?)?, 0);
///
/// // The Goppa bound for the dual of the code of Q is 1.
/// let bound = curve.best_sequence("Q".parse()?, SequenceOptions::new())?;
/// assert_eq!(bound.value(), Some(2));
/// # Ok::<(), agcodes_semigroups::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DivisorClasses {
    genus: usize,
    period: usize,
    /// Names the places of the curve, with their weights as coefficients.
    weights: Divisor,
    /// For each place, its lines; none for a place the curve lacks.
    rows: [Vec<GapRow>; 3],
}

/// A divisor up to linear equivalence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    degree: i64,
    class: usize,
}

impl DivisorClasses {
    /// The largest genus.
    pub const MAX_GENUS: usize = 1 << 18;
    /// The largest period.
    pub const MAX_PERIOD: usize = 1 << 12;
    /// The largest genus × period.
    pub const MAX_SIZE: usize = 1 << 24;

    /// Tabulates `dimension(degree, class)` for the degrees 0..=2g−2; Riemann-Roch gives the rest.
    ///
    /// # Errors
    /// If a limit is exceeded, if no place or a repeated one is given, or if the dimensions are
    /// impossible: at degree 0 only class 0 has a function, a place adds 0 or 1 to l, and
    /// Clifford's theorem holds.
    pub fn new(
        genus: usize,
        period: usize,
        weights: &[(Place, usize)],
        dimension: impl Fn(usize, usize) -> usize,
    ) -> Result<Self, Error> {
        at_most("the genus", genus as u128, Self::MAX_GENUS as u128)?;
        at_most("the period", period as u128, Self::MAX_PERIOD as u128)?;
        let size = genus as u128 * period as u128;
        at_most("genus × period", size, Self::MAX_SIZE as u128)?;
        if period == 0 || (genus == 0 && period > 1) {
            let valid = "positive, and 1 for genus 0";
            return Err(Error::out_of_range("period", period, valid));
        }
        if weights.is_empty() {
            return Err(Error::NoPlace);
        }
        let mut classes =
            Self { genus, period, weights: Divisor::default(), rows: Default::default() };
        for &(place, weight) in weights {
            if classes.weights.names(place) {
                return Err(Error::RepeatedPlace(place));
            }
            classes.weights = classes.weights.with(place, (weight % period) as i64);
            classes.rows[place as usize] = vec![GapRow::new(2 * genus); period];
        }
        let mut below = vec![0; period];
        for degree in 0..2 * genus {
            let special = degree + 1 < 2 * genus;
            let current: Vec<usize> = (0..period)
                .map(|class| if special { dimension(degree, class) } else { genus })
                .collect();
            classes.record(degree, &current, &below)?;
            below = current;
        }
        Ok(classes)
    }

    /// Checks the dimensions of one degree against those of the degree below, and stores them.
    fn record(&mut self, degree: usize, current: &[usize], below: &[usize]) -> Result<(), Error> {
        for (class, &dimension) in current.iter().enumerate() {
            let impossible =
                |reason| Error::ImpossibleDimension { degree, class, dimension, reason };
            if degree == 0 && dimension != usize::from(class == 0) {
                return Err(impossible("at degree 0 it is 1 for class 0, otherwise 0"));
            }
            if dimension > degree / 2 + 1 {
                return Err(impossible("it is at most degree/2 + 1"));
            }
            let node = Node { degree: degree as i64, class };
            for place in self.weights.places() {
                let before = below[self.moved(node, place, -1).class];
                if dimension != before && dimension != before + 1 {
                    return Err(impossible("a place adds 0 or 1, up to g at degree 2g − 1"));
                }
                let line = self.line(place, node);
                self.rows[place as usize][line].push(degree, dimension == before);
            }
        }
        Ok(())
    }

    /// The genus g of the curve.
    pub fn genus(&self) -> usize {
        self.genus
    }

    /// The number of classes of each degree.
    pub fn period(&self) -> usize {
        self.period
    }

    /// The named places of the curve, in the order P, Q, R.
    pub fn places(&self) -> impl Iterator<Item = Place> + Clone + use<> {
        self.weights.places()
    }

    /// The class of `divisor`, below the period.
    pub fn class(&self, divisor: Divisor) -> Result<usize, Error> {
        Ok(self.node(divisor)?.class)
    }

    /// The dimension l(G) of the Riemann-Roch space of `divisor`.
    pub fn dimension(&self, divisor: Divisor) -> Result<u64, Error> {
        Ok(self.dimension_at(self.node(divisor)?) as u64)
    }

    /// The endless, ascending set H(T; F) of pole orders at T of the functions in L(F + ∞T).
    pub fn non_gaps(
        &self,
        place: Place,
        divisor: Divisor,
    ) -> Result<impl Iterator<Item = i64>, Error> {
        let node = self.node(divisor.with(place, 0))?;
        let row = self.row(place, node);
        Ok((0..).filter(|&degree| !row.is_gap(degree)).map(move |degree| degree - node.degree))
    }

    /// The g integers from v_T(F) − deg F on that are not in H(T; F), ascending.
    pub fn gaps(&self, place: Place, divisor: Divisor) -> Result<Vec<i64>, Error> {
        let node = self.node(divisor.with(place, 0))?;
        let row = self.row(place, node);
        let degrees = (0..2 * self.genus as i64).filter(|&degree| row.is_gap(degree));
        Ok(degrees.map(|degree| degree - node.degree).collect())
    }

    /// ν(T, F₁, F₂) of Beelen's Definition 3: the number of pairs in H(T; F₁) × H(T; F₂) with sum
    /// v_T(F₁ + F₂) + 1.
    pub fn nu(&self, place: Place, first: Divisor, second: Divisor) -> Result<u64, Error> {
        let (first, second) = (self.node(first.plus(place, 0))?, self.node(second)?);
        let sum = first.degree + second.degree + 1;
        Ok(self.row(place, first).non_gap_pairs(self.row(place, second), sum))
    }

    fn node(&self, divisor: Divisor) -> Result<Node, Error> {
        divisor.check(self.weights)?;
        let add = |node, place| self.moved(node, place, divisor.coefficient(place));
        Ok(divisor.places().fold(Node { degree: 0, class: 0 }, add))
    }

    /// `node` plus `count` times `place`.
    fn moved(&self, node: Node, place: Place, count: i64) -> Node {
        let class = node.class as i64 + count * self.weights.coefficient(place);
        Node { degree: node.degree + count, class: class.rem_euclid(self.period as i64) as usize }
    }

    fn difference(&self, left: Node, right: Node) -> Node {
        Node {
            degree: left.degree - right.degree,
            class: self.class_difference(left.class, right.class),
        }
    }

    fn class_difference(&self, left: usize, right: usize) -> usize {
        if left >= right { left - right } else { left + self.period - right }
    }

    /// The line of `place` through `node`, numbered by its class at degree 0.
    fn line(&self, place: Place, node: Node) -> usize {
        self.moved(node, place, -node.degree).class
    }

    fn row(&self, place: Place, node: Node) -> &GapRow {
        &self.rows[place as usize][self.line(place, node)]
    }

    fn dimension_at(&self, node: Node) -> i64 {
        // The lines of any one place cover all nodes.
        let row = self.places().next().map(|place| self.row(place, node));
        row.map_or(0, |row| row.dimension(node.degree))
    }

    fn goppa(&self, degree: i64) -> i64 {
        degree - 2 * self.genus as i64 + 2
    }

    /// Each line of `place` that holds a divisor on the other places that `named` names, with the
    /// smallest effective such divisor. Line 0 comes first.
    fn lines_within(&self, place: Place, named: Divisor) -> Vec<(usize, Divisor)> {
        let mut found = vec![(0, Divisor::default())];
        let mut seen = vec![false; self.period];
        seen[0] = true;
        let mut index = 0;
        while let Some(&(class, divisor)) = found.get(index) {
            for other in named.places() {
                let line = self.line(place, self.moved(Node { degree: 0, class }, other, 1));
                if !core::mem::replace(&mut seen[line], true) {
                    found.push((line, divisor.plus(other, 1)));
                }
            }
            index += 1;
        }
        found
    }
}
