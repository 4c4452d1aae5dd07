//! What proves a bound, as text and as data. Both matches name every variant, so a new one compiles
//! only once it has both forms.

use alloc::{
    string::{String, ToString},
    vec,
    vec::Vec,
};
use core::fmt;

use agcodes_semigroups::{Divisor, FloorBound, Place, SequenceBound, Step};

/// The most members of a set, and the most runs of a sequence, that are printed.
pub(crate) const MAX_PRINTED: usize = 16;

/// What proves a [`Bound`](crate::Bound). It prints as one line, cut short if it is long.
///
/// Sequences, floors and near orders speak of a dual code. For the evaluation code of G they use
/// a divisor equivalent to W + D − G, whose dual code has the same weights.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Witness {
    /// There is nothing to prove: the code is 0, or the bound is not positive.
    Trivial,
    /// The Goppa bound follows from this divisor's degree.
    Degree(Divisor),
    /// The Goppa bound grows by γ_(abundance + 1).
    #[non_exhaustive]
    Gonality {
        /// The dimension of the kernel of the evaluation map.
        abundance: u64,
        /// γ_(abundance + 1), or a lower bound on it where it is not known.
        gonality: u64,
    },
    /// The smallest set of well-behaving pairs, Λ or N.
    #[non_exhaustive]
    Set {
        /// The vector of the ordered basis that the set belongs to, from 0.
        index: usize,
        /// One factor of each pair: its pole order on a curve, otherwise its index in the basis.
        members: Vec<usize>,
    },
    /// A sequence of places, with the split and ν of each step. The bound is the least of the ν not
    /// skipped and of the Goppa bound after the last step.
    #[non_exhaustive]
    Sequence {
        /// The divisor whose dual code is bounded.
        divisor: Divisor,
        /// The steps.
        sequence: SequenceBound,
    },
    /// For a one-point code whose dual is not one, the steps from m·T down to (m − 1)·T and on.
    #[non_exhaustive]
    Descent {
        /// The m of the first step.
        from: i64,
        /// ν of each step; 0 for a skipped one.
        nu: Vec<u64>,
    },
    /// The divisors A, B and Z.
    Floor(FloorBound),
    /// d_NORD(ℓ, m) is the size of N_r^m.
    #[non_exhaustive]
    NearOrder {
        /// Q₁ and Q₂.
        places: (Place, Place),
        /// The coefficient ℓ of Q₁.
        l: u64,
        /// The coefficient m of Q₂.
        m: u64,
        /// The index of the smallest set.
        r: u64,
    },
    /// A closed form for the dual code of this divisor.
    DualFormula(Divisor),
    /// A closed form for the evaluation code of this divisor, on all other points.
    Formula(Divisor),
    /// One that its rule has spelled out: see `Witness::spelled`.
    #[doc(hidden)]
    #[non_exhaustive]
    Spelled { text: String, data: Vec<(&'static str, Datum)> },
}

/// A part of a witness, for the front ends to write as JSON.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Datum {
    /// An integer.
    Number(i64),
    /// True or false.
    Flag(bool),
    /// A divisor or a place, as it prints.
    Text(String),
    /// Several of one kind.
    List(Vec<Datum>),
    /// Parts by their keys.
    Record(Vec<(&'static str, Datum)>),
}

/// How a rule spells out a witness, and how the front ends read it.
#[easy_ext::ext(WitnessInternals)]
pub impl Witness {
    /// A witness that needs no variant: its line of text, and its parts by JSON key, such as
    /// `vec![("rho", Datum::Number(4))]`. The keys `text` and `lost` are taken.
    ///
    /// A rule should get a variant only once Rust programs need to take its witness apart, as that
    /// is public for good.
    fn spelled(text: String, data: Vec<(&'static str, Datum)>) -> Self {
        debug_assert!(data.iter().all(|(key, _)| !["text", "lost"].contains(key)));
        Self::Spelled { text, data }
    }

    /// The whole witness, by JSON key.
    fn data(&self) -> Vec<(&'static str, Datum)> {
        let text = |value: &dyn fmt::Display| Datum::Text(value.to_string());
        let number = |value: u64| Datum::Number(value as i64);
        let step = |step: &Step| {
            Datum::Record(vec![
                ("place", text(&step.place())),
                ("split", text(&step.split())),
                ("nu", number(step.nu())),
                ("skipped", Datum::Flag(step.skipped())),
            ])
        };
        match self {
            Self::Trivial => vec![],
            Self::Spelled { data, .. } => data.clone(),
            Self::Degree(divisor) | Self::Formula(divisor) | Self::DualFormula(divisor) => {
                vec![("divisor", text(divisor))]
            }
            Self::Gonality { abundance, gonality } => {
                vec![("abundance", number(*abundance)), ("gonality", number(*gonality))]
            }
            Self::Set { index, members } => {
                let set = members.iter().map(|&member| number(member as u64));
                vec![("index", number(*index as u64)), ("set", Datum::List(set.collect()))]
            }
            Self::Sequence { divisor, sequence } => {
                let steps = sequence.steps().iter().map(step);
                vec![("divisor", text(divisor)), ("steps", Datum::List(steps.collect()))]
            }
            Self::Descent { from, nu } => {
                let nu = nu.iter().copied().map(number);
                vec![("from", Datum::Number(*from)), ("nu", Datum::List(nu.collect()))]
            }
            Self::Floor(floor) => {
                vec![("a", text(&floor.a())), ("b", text(&floor.b())), ("z", text(&floor.z()))]
            }
            Self::NearOrder { places: (first, second), l, m, r } => vec![
                ("places", Datum::List(vec![text(first), text(second)])),
                ("l", number(*l)),
                ("m", number(*m)),
                ("r", number(*r)),
            ],
        }
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Trivial => f.write_str("nothing to prove"),
            Self::Spelled { text, .. } => f.write_str(text),
            Self::Degree(divisor) => write!(f, "G = {divisor}, of degree {}", divisor.degree()),
            Self::Gonality { abundance, gonality } => {
                write!(f, "abundance {abundance}, γ_{} ≥ {gonality}", abundance + 1)
            }
            Self::Set { index, members } => {
                write!(f, "basis vector {index}, with the set {{")?;
                write_list(f, members, |f, member| write!(f, "{member}"))?;
                f.write_str("}")
            }
            Self::Sequence { divisor, sequence } if sequence.steps().is_empty() => {
                write!(f, "dual of {divisor}, no step needed")
            }
            Self::Sequence { divisor, sequence } => {
                write!(f, "dual of {divisor}, sequence ")?;
                let is_run = |a: &Step, b: &Step| (a.place(), a.split()) == (b.place(), b.split());
                let runs: Vec<_> = sequence.steps().chunk_by(is_run).collect();
                write_list(f, &runs, |f, run| write_run(f, run))
            }
            Self::Descent { from, nu } => {
                write!(f, "from pole order {from} down, ν = ")?;
                write_list(f, nu, |f, nu| write!(f, "{nu}"))
            }
            Self::Floor(floor) => {
                write!(f, "A = {}, B = {}, Z = {}", floor.a(), floor.b(), floor.z())
            }
            Self::NearOrder { places: (first, second), l, m, r } => {
                write!(f, "dual of {l}{first}+{m}{second}, the set N_{r}^{m}")
            }
            Self::DualFormula(divisor) => write!(f, "closed form for the dual of {divisor}"),
            Self::Formula(divisor) => write!(f, "true distance of the code of {divisor}"),
        }
    }
}

fn write_run(f: &mut fmt::Formatter<'_>, run: &[Step]) -> fmt::Result {
    write!(f, "{}", run[0].place())?;
    if run.len() > 1 {
        write!(f, "×{}", run.len())?;
    }
    if run[0].split().degree() != 0 {
        write!(f, " (F₁ = {})", run[0].split())?;
    }
    Ok(())
}

fn write_list<T>(
    f: &mut fmt::Formatter<'_>,
    items: &[T],
    write: impl Fn(&mut fmt::Formatter<'_>, &T) -> fmt::Result,
) -> fmt::Result {
    for (index, item) in items.iter().take(MAX_PRINTED).enumerate() {
        f.write_str(if index == 0 { "" } else { ", " })?;
        write(f, item)?;
    }
    f.write_str(if items.len() > MAX_PRINTED { ", …" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spelled_witness_keeps_its_text_and_its_parts() {
        let data = vec![("element", Datum::Number(7))];
        let witness = Witness::spelled("the element 7".into(), data.clone());
        assert_eq!((witness.to_string().as_str(), witness.data()), ("the element 7", data));
    }
}
