//! Example 8 and Tables 1 to 3 of Beelen, *The order bound for general algebraic geometric codes*.

use std::error::Error;

use agcodes::{
    Curve, Divisor,
    Place::{self, P, Q, R},
    bounds::{Rule, Table},
    semigroups::{SequenceOptions, Splits},
};

/// The bound of Definition 6 for the dual code of `divisor` on 21 points of the Klein quartic,
/// with the best sequence of P alone, of P and Q, and of P, Q and R.
pub fn example_8(divisor: Divisor) -> Result<Vec<u64>, Box<dyn Error>> {
    let klein = Curve::klein();
    let classes = klein.divisor_classes().ok_or("the curve is too large")?;
    let divisor = divisor.plus(P, 0).plus(Q, 0).plus(R, 0);
    let mut bounds = vec![];
    for places in [&[P][..], &[P, Q], &[P, Q, R]] {
        let options = SequenceOptions::new().splits(Splits::Trivial).places(places.to_vec());
        bounds.extend(classes.best_sequence(divisor, options)?.value());
    }
    Ok(bounds)
}

/// (b, d_f, d_o) for the dual codes of aP + bQ on the Suzuki curve over GF(8), where the floor
/// bound and the order bound differ.
pub fn suzuki_table(a: i64) -> Result<Vec<[i64; 3]>, Box<dyn Error>> {
    let coefficients = 26 - a..=54;
    let divisors = coefficients.clone().map(|b| Divisor::at(P, a).with(Q, b));
    let table = Table::of_divisors(&Curve::suzuki(8)?, divisors, true)?;
    let rows = coefficients.zip(table.rows());
    let rows =
        rows.filter_map(|(b, row)| Some([b, row.get(Rule::Floor)?, row.get(Rule::Unsplit)?]));
    Ok(rows.filter(|[_, floor, order]| floor != order).collect())
}

/// For i from 1 to `count`, the element of H(`at`; i·`other`) outside H(`at`; (i − 1)·`other`).
pub fn new_non_gaps(
    curve: &Curve,
    at: Place,
    other: Place,
    count: i64,
) -> Result<Vec<i64>, Box<dyn Error>> {
    let classes = curve.divisor_classes().ok_or("the curve is too large")?;
    let mut elements = vec![];
    for i in 1..=count {
        let [before, after] = [i - 1, i].map(|i| classes.non_gaps(at, Divisor::at(other, i)));
        elements.extend(before?.zip(after?).find(|(old, new)| old != new).map(|(_, new)| new));
    }
    Ok(elements)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("Example 8: the Klein quartic");
    for (at, other) in [(P, Q), (Q, P)] {
        println!("new in H({at}; i{other}): {:?}", new_non_gaps(&Curve::klein(), at, other, 7)?);
    }
    for divisor in ["5P", "8P", "P+6Q"] {
        let bounds = example_8(divisor.parse()?)?;
        println!("G = {divisor}: {bounds:?} with the places P; P, Q; P, Q, R");
    }
    for a in [1, 2] {
        println!("\nTable {a}: the dual codes of {a}P + bQ on the Suzuki curve");
        let table = suzuki_table(a)?;
        for (index, name) in ["b", "d_f", "d_o"].into_iter().enumerate() {
            let cells: Vec<_> = table.iter().map(|column| format!("{:3}", column[index])).collect();
            println!("{name:3}{}", cells.concat());
        }
    }
    println!("\nTable 3: {:?}", new_non_gaps(&Curve::suzuki(8)?, Q, P, 12)?);
    Ok(())
}
