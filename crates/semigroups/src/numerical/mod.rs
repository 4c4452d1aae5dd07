//! Numerical semigroups, held as Apéry sets.
//!
//! With m the multiplicity, w_i is the least element congruent to i modulo m, so x is an element
//! exactly when x ≥ w_(x mod m). Size and cost depend on m, not on the genus. Generators are added
//! by the round-robin method of Böcker and Lipták.

mod order_bound;
mod point_bounds;
mod properties;

use crate::Error;
use crate::error::at_most;
use alloc::{vec, vec::Vec};
use core::fmt;

/// A numerical semigroup: a set of natural numbers with 0, closed under addition, with finitely
/// many gaps.
///
/// ```
/// use agcodes_semigroups::Semigroup;
///
/// let suzuki = Semigroup::from_generators(&[13, 8, 10, 12, 20])?;
/// assert_eq!(suzuki.minimal_generators(), [8, 10, 12, 13]);
/// assert_eq!((suzuki.genus(), suzuki.conductor()), (14, 28));
/// assert!(suzuki.is_symmetric() && !suzuki.contains(27));
/// assert_eq!(suzuki.order_bound(28)?, 6);
/// # Ok::<(), agcodes_semigroups::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Semigroup {
    apery: Vec<u64>,
    generators: Vec<u64>,
    genus: u64,
    conductor: u64,
}

impl Semigroup {
    /// The largest multiplicity.
    pub const MAX_MULTIPLICITY: u64 = 1 << 20;
    /// The largest minimal generator that [`from_generators`](Self::from_generators) takes.
    pub const MAX_GENERATOR: u64 = 1 << 40;
    /// The largest product of the multiplicity and the number of minimal generators, where the
    /// work is proportional to it.
    pub const MAX_WORK: u64 = 1 << 25;

    /// The semigroup of all sums of `generators`, which may be unsorted or redundant.
    ///
    /// # Errors
    /// If their greatest common divisor is not 1, or past a limit.
    pub fn from_generators(generators: &[u64]) -> Result<Self, Error> {
        let mut sorted: Vec<u64> = generators.iter().copied().filter(|&g| g > 0).collect();
        sorted.sort_unstable();
        let multiplicity = *sorted.first().ok_or(Error::NoGenerator)?;
        let divisor = sorted.iter().copied().fold(0, gcd);
        if divisor > 1 {
            return Err(Error::CommonDivisor(divisor));
        }
        check_multiplicity(multiplicity.into())?;
        let mut apery = vec![u64::MAX; multiplicity as usize];
        apery[0] = 0;
        let mut minimal = vec![multiplicity];
        for generator in sorted {
            let least = apery[(generator % multiplicity) as usize];
            if least == u64::MAX || generator < least {
                at_most("a minimal generator", generator.into(), Self::MAX_GENERATOR.into())?;
                minimal.push(generator);
                check_work(minimal.len(), multiplicity)?;
                add_generator(&mut apery, generator);
            }
        }
        Ok(Self::from_parts(apery, minimal))
    }

    /// The semigroup with exactly these gaps, in any order.
    ///
    /// ```
    /// use agcodes_semigroups::Semigroup;
    ///
    /// assert_eq!(Semigroup::from_gaps(&[1, 2, 4])?.to_string(), "⟨3, 5, 7⟩");
    /// assert!(Semigroup::from_gaps(&[1, 4]).is_err());
    /// # Ok::<(), agcodes_semigroups::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a gap is a sum of non-gaps, or past a limit.
    pub fn from_gaps(gaps: &[u64]) -> Result<Self, Error> {
        let mut gaps = gaps.to_vec();
        gaps.sort_unstable();
        gaps.dedup();
        if gaps.first() == Some(&0) {
            return Err(Error::out_of_range("gap", 0, "positive"));
        }
        let is_element = |x: &u64| gaps.binary_search(x).is_err();
        let multiplicity =
            gaps.iter().zip(1..).take_while(|&(&gap, i)| gap == i).count() as u64 + 1;
        check_multiplicity(multiplicity.into())?;
        // The first positive non-gap of each residue; together they generate all non-gaps.
        let candidates: Vec<u64> = (multiplicity..2 * multiplicity)
            .filter_map(|start| (start..).step_by(multiplicity as usize).find(is_element))
            .collect();
        let semigroup = Self::from_generators(&candidates)?;
        match gaps.iter().find(|&&gap| semigroup.contains(gap)) {
            Some(&gap) => Err(Error::NotAGap(gap)),
            None => Ok(semigroup),
        }
    }

    pub(crate) fn from_parts(apery: Vec<u64>, generators: Vec<u64>) -> Self {
        let multiplicity = apery.len() as u64;
        Self {
            genus: apery.iter().map(|least| least / multiplicity).sum(),
            conductor: apery.iter().max().map_or(0, |top| top + 1 - multiplicity),
            apery,
            generators,
        }
    }

    /// The number of gaps.
    pub fn genus(&self) -> u64 {
        self.genus
    }

    /// The least number from which on every number is an element.
    pub fn conductor(&self) -> u64 {
        self.conductor
    }

    /// The least positive element.
    pub fn multiplicity(&self) -> u64 {
        self.apery.len() as u64
    }

    /// The least element of each residue modulo the multiplicity, by residue.
    pub fn apery_set(&self) -> &[u64] {
        &self.apery
    }

    /// The positive elements that are not sums of others, ascending.
    pub fn minimal_generators(&self) -> &[u64] {
        &self.generators
    }

    /// Whether `number` is an element, in constant time.
    pub fn contains(&self, number: u64) -> bool {
        number >= self.apery[(number % self.multiplicity()) as usize]
    }

    /// The elements, ascending and without end.
    pub fn elements(&self) -> impl Iterator<Item = u64> + Clone {
        (0..).filter(|&number| self.contains(number))
    }

    /// The gaps, ascending. Look at [`genus`](Self::genus) before collecting them.
    pub fn gaps(&self) -> impl DoubleEndedIterator<Item = u64> + Clone {
        (0..self.conductor).filter(|&number| !self.contains(number))
    }
}

impl fmt::Display for Semigroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, generator) in self.generators.iter().enumerate() {
            write!(f, "{}{generator}", if index == 0 { "⟨" } else { ", " })?;
        }
        f.write_str("⟩")
    }
}

pub(crate) fn check_multiplicity(multiplicity: u128) -> Result<(), Error> {
    at_most("the multiplicity", multiplicity, Semigroup::MAX_MULTIPLICITY.into())
}

fn check_work(generators: usize, multiplicity: u64) -> Result<(), Error> {
    if generators as u64 * multiplicity > Semigroup::MAX_WORK {
        return Err(Error::TooMuchWork(Semigroup::MAX_WORK));
    }
    Ok(())
}

/// Walks each cycle of residues under adding `generator` once, from its least element.
fn add_generator(apery: &mut [u64], generator: u64) {
    let modulus = apery.len();
    let stride = (generator % modulus as u64) as usize;
    let cycles = gcd(stride as u64, modulus as u64) as usize;
    for cycle in 0..cycles {
        let members = (cycle..modulus).step_by(cycles);
        let mut residue = members.min_by_key(|&i| apery[i]).unwrap_or(cycle);
        let mut least = apery[residue];
        for _ in 1..modulus / cycles {
            residue += stride;
            if residue >= modulus {
                residue -= modulus;
            }
            least = apery[residue].min(least.saturating_add(generator));
            apery[residue] = least;
        }
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
