//! The bounds of a whole family of codes, without building each.

use alloc::{format, vec, vec::Vec};

use agcodes_bounds::{
    Rule,
    internal::{Family, Member, RuleInternals},
};
use agcodes_core::{
    BuildError, Code, Curve, Design, Divisor, Place, internal::BuildErrorInternals,
};
use agcodes_curves::internal::CurveSpaces;
use agcodes_gf::sorting;

use crate::Error;

/// The bounds of a family of codes of one length on one curve, one code a row.
///
/// ```
/// # use {agcodes_bounds::Rule, agcodes_search::Table, agcodes_core::Curve};
/// let table = Table::one_point(&Curve::suzuki(8)?, false)?;
/// let row = &table.rows()[49];
/// assert_eq!((table.n(), row.k(), row.get(Rule::Order), row.best()), (64, 50, Some(6), 8));
/// # Ok::<(), agcodes_search::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Table {
    n: usize,
    rules: Vec<Rule>,
    skipped: Vec<Rule>,
    rows: Vec<Row>,
}

/// One code of a [`Table`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    design: Design,
    k: usize,
    count: Option<usize>,
    values: Vec<(Rule, i64)>,
    best: usize,
}

impl Row {
    /// The design that makes the code, before `dual`.
    pub fn design(&self) -> Design {
        self.design
    }

    /// The code's dimension.
    pub fn k(&self) -> usize {
        self.k
    }

    /// For a one-point code, #Λ of its last function; for its dual, #N of the next function.
    pub fn count(&self) -> Option<usize> {
        self.count
    }

    /// One bound, if the table has it for this code.
    pub fn get(&self, rule: Rule) -> Option<i64> {
        self.values.iter().find(|entry| entry.0 == rule).map(|entry| entry.1)
    }

    /// The largest bound in the row, at least 1; n + 1 if k is 0.
    pub fn best(&self) -> usize {
        self.best
    }
}

impl Table {
    /// The most rows.
    pub const MAX_ROWS: usize = 1 << 18;

    /// The one-point code of each dimension from 1 to n, or the duals of those that have one.
    pub fn one_point(curve: &Curve, dual: bool) -> Result<Self, Error> {
        let nested = NestedCodes::one_point(curve)?;
        let n = nested.footprint.len();
        let members: Vec<_> = (1..=n - usize::from(dual)).map(|k| nested.member(k, dual)).collect();
        Ok(nested.tabulate(&members))
    }

    /// The evaluation codes of these divisors, or their duals. All must name the same places.
    ///
    /// ```
    /// # use {agcodes_bounds::Rule, agcodes_search::Table, agcodes_core::{Curve, Divisor, Place}};
    /// let divisors = (24..=28).map(|b| Divisor::at(Place::P, 2).with(Place::Q, b));
    /// let table = Table::of_divisors(&Curve::suzuki(8)?, divisors, true)?;
    /// let floors = table.rows().iter().flat_map(|row| row.get(Rule::Floor));
    /// assert!(floors.eq([3, 4, 4, 6, 8]));
    /// # Ok::<(), agcodes_search::Error>(())
    /// ```
    pub fn of_divisors(
        curve: &Curve,
        divisors: impl IntoIterator<Item = Divisor>,
        dual: bool,
    ) -> Result<Self, Error> {
        let divisors: Vec<_> = divisors.into_iter().take(Self::MAX_ROWS + 1).collect();
        let Some(&first) = divisors.first().filter(|_| divisors.len() <= Self::MAX_ROWS) else {
            let found = if divisors.is_empty() { "0" } else { "too many" };
            let expected = format!("1 to {}", Self::MAX_ROWS);
            return Err(BuildError::invalid("number of rows", found, expected).into());
        };
        let support = first.places().fold(first, |support, place| support.with(place, 0));
        let nested = NestedCodes::new(curve, support)?;
        let member = |divisor: Divisor| {
            curve.pole_place(&divisor)?;
            if !divisor.places().eq(support.places()) {
                let expected = format!("the same places as in {first}");
                return Err(BuildError::invalid("divisor", divisor, expected).into());
            }
            let on_one_place =
                || nested.footprint.partition_point(|&m| m as i64 <= divisor.degree());
            let rank = nested.family.rank(divisor)?.unwrap_or_else(on_one_place);
            Ok(Member { divisor, dual, rank })
        };
        Ok(nested.tabulate(&divisors.into_iter().map(member).collect::<Result<Vec<_>, Error>>()?))
    }

    /// The codes of aP + bQ, or their duals, whose Goppa bound is from 0 to 2g: one for each degree
    /// and class. On the line, where that would leave one code, it runs up to n.
    ///
    /// ```
    /// # use {agcodes_search::Table, agcodes_core::Curve};
    /// assert_eq!(Table::two_point(&Curve::suzuki(8)?, true)?.rows().len(), 29 * 13);
    /// # Ok::<(), agcodes_search::Error>(())
    /// ```
    pub fn two_point(curve: &Curve, dual: bool) -> Result<Self, Error> {
        let support = Divisor::at(Place::P, 0).with(Place::Q, 0);
        let period = NestedCodes::new(curve, support)?.family.classes()?.period() as i64;
        let n = curve.points().len() as i64 - 2;
        let genus = curve.genus() as i64;
        let span = if genus == 0 { n } else { 2 * genus };
        let lowest = if dual { 2 * genus - 2 } else { n - span };
        let classes =
            |degree| (0..period).map(move |a| Divisor::at(Place::P, a).with(Place::Q, degree - a));
        Self::of_divisors(curve, (lowest..=lowest + span).flat_map(classes), dual)
    }

    /// The `improved=δ` codes, or with `dual` the `improved-dual=δ` codes, for δ from 1 to n.
    ///
    /// ```
    /// # use {agcodes_search::Table, agcodes_core::Curve};
    /// assert_eq!(Table::improved(&Curve::suzuki(8)?, false)?.rows()[4].k(), 53);
    /// # Ok::<(), agcodes_search::Error>(())
    /// ```
    pub fn improved(curve: &Curve, dual: bool) -> Result<Self, Error> {
        let nested = NestedCodes::one_point(curve)?;
        let counts = nested.counts(dual);
        let n = counts.len();
        let design = if dual { Design::ImprovedDual } else { Design::Improved };
        let mut ascending = counts.clone();
        sorting::sort(&mut ascending);
        // Each code lies within the one-point code, or its dual, that reaches its outermost vector.
        let mut members = vec![];
        let mut rank = if dual { 0 } else { n };
        for delta in 1..=n {
            while dual && rank < n && counts[rank] < delta {
                rank += 1;
            }
            while !dual && rank > 0 && counts[rank - 1] < delta {
                rank -= 1;
            }
            members.push(nested.member(rank, dual));
        }
        let order = |index: usize| {
            let dropped = ascending.partition_point(|&count| count <= index);
            (n - dropped, ascending.get(dropped).map_or(n + 1, |&count| count))
        };
        let rows = (0..n).map(|index| Row::new(design(index + 1), order(index).0, None)).collect();
        let order = (0..n).map(|index| Some(order(index).1 as i64)).collect();
        Ok(nested.fill(rows, &members, Some(order)))
    }

    /// The length of the codes.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The bounds that some row has.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The bounds that would have been too much work.
    pub fn skipped(&self) -> &[Rule] {
        &self.skipped
    }

    /// The codes.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }
}

impl Row {
    fn new(design: Design, k: usize, count: Option<usize>) -> Self {
        Self { design, k, count, values: vec![], best: 1 }
    }
}

/// The codes of G + mT for all m, read off one of them.
struct NestedCodes {
    code: Code,
    footprint: Vec<usize>,
    family: Family,
}

impl NestedCodes {
    /// `support` has only zero coefficients.
    fn new(curve: &Curve, support: Divisor) -> Result<Self, Error> {
        let pole = curve.pole_place(&support)?;
        let code = Code::new(curve, Design::Divisor(support.with(pole, -1)))?;
        let orders = code.dimension_set().unwrap_or_default();
        let footprint: Vec<_> = orders.into_iter().map(|m| m as usize).collect();
        Ok(Self { family: Family::new(curve, support, &footprint), code, footprint })
    }

    /// The codes for a table with a row for each point.
    fn one_point(curve: &Curve) -> Result<Self, Error> {
        let rows = curve.points().len().saturating_sub(1);
        BuildError::limit("the number of rows", Some(rows), Table::MAX_ROWS)?;
        Self::new(curve, Divisor::at(Place::Q, 0))
    }

    fn counts(&self, dual: bool) -> Vec<usize> {
        if dual { self.code.nu_counts() } else { self.code.lambda_counts() }
    }

    /// The one-point code of this dimension, or its dual.
    fn member(&self, rank: usize, dual: bool) -> Member {
        let m = rank.checked_sub(1).map_or(-1, |last| self.footprint[last] as i64);
        Member { divisor: Divisor::at(Place::Q, m), dual, rank }
    }

    /// The members are all duals, or none is.
    fn tabulate(&self, members: &[Member]) -> Table {
        let n = self.footprint.len();
        let dual = members.iter().any(|member| member.dual);
        let mut counts = if self.family.is_one_point() { self.counts(dual) } else { vec![] };
        if dual {
            counts.reverse();
        }
        // Either way, the code of dimension k now rests on the first k counts.
        let dimension = |member: &Member| if dual { n - member.rank } else { member.rank };
        let row = |member: &Member| {
            let k = dimension(member);
            let count = k.checked_sub(1).and_then(|last| counts.get(last).copied());
            Row::new(Design::Divisor(member.divisor), k, count)
        };
        let order = self.family.is_one_point().then(|| {
            let mut least = vec![n + 1];
            counts.iter().for_each(|&count| least.push(count.min(least[least.len() - 1])));
            members.iter().map(|member| Some(least[dimension(member)] as i64)).collect()
        });
        self.fill(members.iter().map(row).collect(), members, order)
    }

    /// Gives each row the bounds of its member, and the `order` bound if that is known already.
    fn fill(
        &self,
        mut rows: Vec<Row>,
        members: &[Member],
        mut order: Option<Vec<Option<i64>>>,
    ) -> Table {
        let n = self.footprint.len();
        let (mut rules, mut skipped) = (vec![], vec![]);
        for &rule in Rule::ALL {
            let column = if rule == Rule::Order && order.is_some() {
                Ok(order.take())
            } else {
                rule.column(&self.family, members)
            };
            let values = match column {
                Ok(Some(values)) if values.iter().any(Option::is_some) => values,
                Ok(_) => continue,
                Err(_) => {
                    skipped.push(rule);
                    continue;
                }
            };
            rules.push(rule);
            for (row, value) in rows.iter_mut().zip(values) {
                row.values.extend(value.map(|value| (rule, value)));
            }
        }
        for row in &mut rows {
            let best = row.values.iter().map(|entry| entry.1).fold(1, i64::max);
            row.best = if row.k == 0 { n + 1 } else { best as usize };
        }
        Table { n, rules, skipped, rows }
    }
}
