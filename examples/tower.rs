//! The order bounds on the Garcia-Stichtenoth tower: Example 4.6 of Campillo, Farrán and Munuera,
//! *On the parameters of algebraic geometry codes related to Arf semigroups*.

use agcodes::semigroups::{ArfSemigroup, Error};

/// l₁, l₂, …: the order bound is 2i for the codes with more than l_(i−1) and at most l_i checks.
/// After the last it is the Goppa bound.
pub fn breakpoints(q: u64, level: u32) -> Result<Vec<u128>, Error> {
    let tower = ArfSemigroup::garcia_stichtenoth(q, level)?;
    (1..tower.conductor_rank()).map(|i| tower.order_bound_breakpoint(i)).collect()
}

fn main() -> Result<(), Error> {
    for (q, highest) in [(2, 6), (3, 4)] {
        for level in 2..=highest {
            println!("q = {q}, level {level}: l_i = {:?}", breakpoints(q, level)?);
        }
    }
    let tower = ArfSemigroup::garcia_stichtenoth(2, 100)?;
    let checks = tower.genus();
    let (bound, gain) = (tower.order_bound_for_checks(checks)?, tower.dimension_gain(checks)?);
    println!("q = 2, level 100: with g = {checks} checks the order bound is {bound},");
    println!("and the improved code gains {gain} dimensions");
    Ok(())
}
