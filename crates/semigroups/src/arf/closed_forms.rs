//! The closed forms of Campillo, Farrán and Munuera. C_l is the code with the l parity checks of
//! pole orders ρ₁, …, ρ_l.

use super::ArfSemigroup;
use crate::Error;
use crate::error::at_most;
use alloc::format;

impl ArfSemigroup {
    /// The least #A\[ρ\] over the elements ρ ≥ `from`, as in
    /// [`Semigroup::order_bound`](crate::Semigroup::order_bound).
    ///
    /// # Errors
    /// Past [`Self::MAX_ARGUMENT`].
    pub fn order_bound(&self, from: u128) -> Result<u128, Error> {
        self.order_bound_for_checks(self.count_below(from))
    }

    /// d_ORD(l), the order bound of C_l (Theorem 4.1).
    ///
    /// # Errors
    /// Past [`Self::MAX_ARGUMENT`].
    pub fn order_bound_for_checks(&self, checks: u128) -> Result<u128, Error> {
        at_most("the number of checks", checks, Self::MAX_ARGUMENT)?;
        let rank = self.conductor_rank();
        Ok(if checks == 0 {
            1
        } else if checks + 2 >= self.conductor() + rank {
            checks + 1 - self.genus()
        } else {
            // The least i ≥ 1 with l ≤ l_i.
            2 * self.count_below((checks + 2).saturating_sub(rank)).max(1)
        })
    }

    /// l_i = r + ρ_(i+1) − 2, the largest l with d_ORD(l) = 2i.
    ///
    /// # Errors
    /// Unless 1 ≤ i < r, the [`conductor_rank`](Self::conductor_rank).
    pub fn order_bound_breakpoint(&self, i: u128) -> Result<u128, Error> {
        let rank = self.conductor_rank();
        if !(1..rank).contains(&i) {
            return Err(Error::out_of_range("i", i, format!("positive and below {rank}")));
        }
        Ok(rank + self.element(i)? - 2)
    }

    /// #R_d = ρ_⌈d/2⌉ + ⌊d/2⌋, the parity checks of the improved code with designed distance d
    /// (Theorem 5.5).
    ///
    /// # Errors
    /// Past [`Self::MAX_ARGUMENT`].
    pub fn improved_redundancy(&self, distance: u128) -> Result<u128, Error> {
        at_most("the distance", distance, Self::MAX_ARGUMENT)?;
        Ok(self.element(distance.saturating_sub(1) / 2)? + distance / 2)
    }

    /// l − #R_d for d = d_ORD(l): the dimension that the improved code gains on C_l, if the length
    /// is at least twice the conductor (Proposition 5.6).
    ///
    /// # Errors
    /// Past [`Self::MAX_ARGUMENT`].
    pub fn dimension_gain(&self, checks: u128) -> Result<u128, Error> {
        let distance = self.order_bound_for_checks(checks)?;
        if distance >= 2 * self.conductor_rank() - 1 {
            return Ok(0);
        }
        Ok(checks - self.improved_redundancy(distance)?)
    }
}
