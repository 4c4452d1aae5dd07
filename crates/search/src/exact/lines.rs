//! Orders of the positions in which a light word is likely to be a row of the generator matrix.
//!
//! The last row of a systematic generator matrix is 0 on the longest start of the order on which any
//! codeword is. The lightest words of a code on a curve are often products of lines x = α and y = β
//! that share no point, or have their support on such lines. A random order almost never puts all
//! those points together, so we arrange them.
//!
//! On a Hermitian curve these are the words of Yang and Kumar, *On the true minimum distance of
//! Hermitian codes*.

use alloc::{collections::BTreeMap, vec::Vec};

use agcodes_core::{Code, Point};
use agcodes_gf::sorting;

/// Orders for a word of this weight: one that starts with its zeros, and one that ends with its
/// support, as far as lines can make up those numbers.
pub(super) fn orders(code: &Code, weight: usize) -> impl Iterator<Item = Vec<usize>> {
    let points = code.points();
    let zeros_first = starting_with_lines(&points, code.n().saturating_sub(weight));
    let support_last = starting_with_lines(&points, weight).map(|mut order| {
        order.reverse();
        order
    });
    zeros_first.into_iter().chain(support_last)
}

/// An order whose first `count` positions are whole lines that share no point.
fn starting_with_lines(points: &[Point], count: usize) -> Option<Vec<usize>> {
    let x = |&position: &usize| points[position].coordinates()[0];
    let (vertical, horizontal) = (lines(points, 0), lines(points, 1));
    let height = vertical.first()?.len();
    // The longest lines come first. Horizontal lines over the same values of x leave the most vertical lines untouched.
    let mut horizontal: Vec<&Vec<usize>> = horizontal.iter().collect();
    sorting::sort_by_key(&mut horizontal, |line| {
        sorting::pair_key(!(line.len() as u32), line.iter().map(x).min().unwrap_or(0).into())
    });
    let (mut order, mut horizontal) = (Vec::new(), horizontal.into_iter());
    while !count.checked_sub(order.len())?.is_multiple_of(height) {
        order.extend(horizontal.next()?);
    }
    let touched: Vec<u16> = order.iter().map(x).collect();
    order.extend(vertical.iter().filter(|line| !touched.contains(&x(&line[0]))).flatten());

    let mut is_placed = alloc::vec![false; points.len()];
    order.iter().for_each(|&position| is_placed[position] = true);
    order.extend((0..points.len()).filter(|&position| !is_placed[position]));
    Some(order)
}

/// The positions of the affine points, in groups with one value of a coordinate. The largest groups
/// come first.
fn lines(points: &[Point], coordinate: usize) -> Vec<Vec<usize>> {
    let mut lines = BTreeMap::<u16, Vec<usize>>::new();
    for (position, point) in points.iter().enumerate().filter(|(_, point)| point.is_affine()) {
        if let Some(&value) = point.coordinates().get(coordinate) {
            lines.entry(value).or_default().push(position);
        }
    }
    let mut lines: Vec<_> = lines.into_values().collect();
    sorting::sort_by(&mut lines, |a, b| b.len().cmp(&a.len()));
    lines
}
