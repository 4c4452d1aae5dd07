//! Example 4.13 of Munuera and Olaya-León, *An introduction to Algebraic Geometry codes*: the
//! order bound of the one-point codes on the Suzuki curve over GF(8).

use std::error::Error;

use agcodes::{
    Curve, Design,
    bounds::{Rule, Table},
};

/// The chain of codes.
#[derive(Default)]
pub struct Sequence {
    /// The m at which the code of mQ grows.
    pub dimension_set: Vec<i64>,
    /// #Λ* at each of them.
    pub counts: Vec<usize>,
    /// Those m below the length at which the order bound passes the Goppa bound.
    pub improved: Vec<i64>,
}

/// Reads the chain off the curve's table.
pub fn sequence() -> Result<Sequence, Box<dyn Error>> {
    let table = Table::one_point(&Curve::suzuki(8)?, false)?;
    let mut sequence = Sequence::default();
    for row in table.rows() {
        let Design::Divisor(divisor) = row.design() else { continue };
        let m = divisor.degree();
        sequence.dimension_set.push(m);
        sequence.counts.extend(row.count());
        if m < table.n() as i64 && row.get(Rule::Order) > row.get(Rule::Goppa) {
            sequence.improved.push(m);
        }
    }
    Ok(sequence)
}

fn main() -> Result<(), Box<dyn Error>> {
    let Sequence { dimension_set, counts, improved } = sequence()?;
    println!("M = {dimension_set:?}\n#Λ* = {counts:?}");
    println!("The order bound passes the Goppa bound at m = {improved:?}");
    Ok(())
}
