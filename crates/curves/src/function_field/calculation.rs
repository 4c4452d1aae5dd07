//! The fibres and the expansion coefficients that one calculation has needed so far.

use alloc::{sync::Arc, vec::Vec};

use agcodes_poly::{Halt, Work};

use super::{
    by_base::ByBase,
    coefficients::{PlaceCoefficients, View},
    cover::Cover,
    fibre::{Base, Fibre, PlaceAbove, with_enough_terms},
};
use crate::Point;

/// The extra powers of u that a view has at first. They suffice for a fibre of smooth points, or
/// for one with a node.
const FIRST_MARGIN: usize = 4;

/// A divisor, as the coefficient of each place in some fibres.
pub(crate) type FibreDivisor = ByBase<Vec<i64>>;

/// A place: the base of its fibre, and its index in that fibre.
pub(crate) type Address = (Base, usize);

/// The caches of one calculation. They are dropped with it, so that the work counted for a result
/// never depends on what was calculated before.
pub(crate) struct Calculation<'a> {
    pub cover: &'a Cover,
    pub work: &'a Work,
    pub fibres: ByBase<Arc<Fibre>>,
    /// For each place of a fibre, the expansion coefficients of the monomials.
    coefficients: ByBase<Vec<PlaceCoefficients>>,
}

impl<'a> Calculation<'a> {
    pub fn new(cover: &'a Cover, work: &'a Work) -> Self {
        Self { cover, work, fibres: cover.special.clone(), coefficients: ByBase::new() }
    }

    /// The fibre over `base`, which is worked out on first use.
    pub fn fibre(&mut self, base: &Base) -> Result<Arc<Fibre>, Halt> {
        if let Some(fibre) = self.fibres.get_mut(base) {
            return Ok(fibre.clone());
        }
        let fibre = self.cover.equations.fibre(self.work, base)?;
        Ok(self.fibres.get_or_insert(base, || Arc::new(fibre)).clone())
    }

    /// Finds a rational point among the places of its fibre.
    pub fn address(&mut self, point: &Point) -> Result<Address, Halt> {
        let base = Base::at(self.work.field(), self.cover.x_of(point));
        let (fibre, centre) = (self.fibre(&base)?, Some(point.centre()));
        let is_there = |place: &PlaceAbove| place.degree == 1 && place.centre == centre;
        let mut there = (0..fibre.places.len()).filter(|&index| is_there(&fibre.places[index]));
        Ok((base, there.nth(point.branch()).expect("every point is a place of its fibre")))
    }

    /// Runs `attempt` on a [`View`] of the places in `shown`, which lists each by its index in the
    /// fibre and with its coefficient in a divisor.
    ///
    /// The view knows `precision` powers of u past the largest shift that those coefficients make,
    /// and a margin more. While `attempt` returns [`Halt::TooFewTerms`], the margin doubles and the
    /// attempt runs again.
    pub(super) fn with_view(
        &mut self,
        base: &Base,
        shown: &[(usize, i64)],
        precision: usize,
        attempt: &mut dyn FnMut(&View) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let (cover, work, fibre) = (self.cover, self.work, self.fibre(base)?);
        let known = self.coefficients.get_or_insert(base, Vec::new);
        known.resize_with(fibre.places.len(), PlaceCoefficients::default);
        let shift =
            |&(place, m): &(usize, i64)| m.div_euclid(fibre.places[place].ramification as i64);
        let largest_shift = shown.iter().map(shift).max().unwrap_or(0);
        with_enough_terms(FIRST_MARGIN, |margin| {
            let mut wanted = Vec::new();
            for one @ &(place, _) in shown {
                let precision = (largest_shift - shift(one)) as usize + precision + margin;
                if precision > known[place].precision {
                    // The coefficients stay in memory, so the allowance is charged for their size.
                    let PlaceAbove { degree, ramification, .. } = fibre.places[place];
                    let width = cover.rank() * degree * ramification;
                    work.spend(4 * width as u64 * precision as u64)?;
                    wanted.push((place, precision));
                }
            }
            if wanted.is_empty() && margin > FIRST_MARGIN {
                // The attempt has just failed with these same coefficients.
                return Err(Halt::TooFewTerms);
            }
            if !wanted.is_empty() {
                let expansions = (fibre.expand)(work, &wanted)?;
                for (&(place, precision), expansion) in wanted.iter().zip(&expansions) {
                    known[place] = PlaceCoefficients::new(cover, work, expansion, precision)?;
                }
            }
            attempt(&View::new(work, &fibre, known, shown)?)
        })
    }

    /// The coefficient of t^e in u, at a rational place that has been in a view.
    pub(super) fn lead_of_u(&self, base: &Base, place: usize) -> u16 {
        self.coefficients[base][place].lead_of_u
    }
}
