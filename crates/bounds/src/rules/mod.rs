//! One file for each bound, and the table of their names.
//!
//! To add a bound, copy `goppa.rs`, or `theorem_17.rs` for a result on dual codes. Declare the file
//! below, and add an entry at the end of `rules!`. Every front end then lists it.
//! `Witness::spelled` makes a witness of any shape within that file.

mod beelen;
mod castle;
mod coordinates;
mod duursma_kirov;
mod duursma_park;
mod floor;
pub(crate) mod goppa;
mod hermitian;
mod improved_goppa;
mod kirfel_pellikaan;
mod near_order;
pub(crate) mod order;
mod theorem_17;
mod unsplit;

use alloc::{boxed::Box, vec::Vec};
use core::fmt;

use agcodes_semigroups::Error;

use crate::{Family, Member, bound::Proof};

/// A value for each of some members, or `None` where the rule does not apply.
pub(crate) type Column = Vec<Option<i64>>;

/// What a rule's file implements. The type holds whatever the rule keeps for a whole family.
pub(crate) trait Prover {
    /// `None` if the rule applies to no member of the family.
    fn new(family: &Family) -> Option<Self>
    where
        Self: Sized;

    /// `None` if the rule does not apply to the member. An error means too much work, and the rule
    /// is then listed as skipped.
    fn prove(&mut self, family: &Family, member: Member) -> Result<Option<Proof>, Error>;

    /// The values for a table. Override it if many members can share the work.
    fn column(&mut self, family: &Family, members: &[Member]) -> Result<Column, Error> {
        self.one_by_one(family, members)
    }

    /// False if the column could never pass another.
    fn has_column(&self, _family: &Family) -> bool {
        true
    }

    /// An earlier rule whose answers this one merely repeats on the family.
    fn repeats(&self, _family: &Family) -> Option<Rule> {
        None
    }

    /// Whether a value is the member's distance, and not only a bound on it.
    fn gives_true_distance(&self) -> bool {
        false
    }

    fn one_by_one(&mut self, family: &Family, members: &[Member]) -> Result<Column, Error> {
        let value = |&member: &Member| Ok(self.prove(family, member)?.map(|proof| proof.value));
        members.iter().map(value).collect()
    }
}

/// Makes the enum, its list and both matches from one table, so that none can miss a rule.
macro_rules! rules {
    ($($(#[$doc:meta])* $variant:ident = $key:literal in $file:ident,)*) => {
        /// A result that bounds the minimum distance from below. It prints as its key in JSON and
        /// CSV.
        ///
        /// The sources are Munuera and Olaya-León, *An introduction to Algebraic Geometry codes*;
        /// Beelen, *The order bound for general algebraic geometric codes*; and Carvalho, Munuera,
        /// Silva and Torres, *Near orders and codes*.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Rule {
            $($(#[$doc])* $variant,)*
        }

        impl Rule {
            /// Every rule, in the order in which bounds are listed.
            pub const ALL: &[Rule] = &[$(Self::$variant,)*];

            fn key(self) -> &'static str {
                match self {
                    $(Self::$variant => $key,)*
                }
            }

            pub(crate) fn prover(self, family: &Family) -> Option<Box<dyn Prover>> {
                match self {
                    $(Self::$variant => Some(Box::new($file::$variant::new(family)?)),)*
                }
            }
        }
    };
}

// Each entry is `Variant = "key" in file`, and that file has a `Prover` of the variant's name.
// The order of the variants is public, so new ones go last.
rules! {
    /// `goppa`: n − deg G, or deg G − 2g + 2 for a dual code.
    Goppa = "goppa" in goppa,
    /// `improved_goppa`: the Goppa bound plus a gonality (Munuera and Olaya-León, Theorem 4.1).
    ImprovedGoppa = "improved_goppa" in improved_goppa,
    /// `order`: the least #Λ or #N along the code's own ordered basis.
    Order = "order" in order,
    /// `beelen`: his Remark 5, with the best sequence of named places and the best splits.
    Beelen = "beelen" in beelen,
    /// `d_o`: Beelen's Definition 6, with the best sequence and no split, as in his tables.
    Unsplit = "d_o" in unsplit,
    /// `d_p`: as `beelen`, also skipping the steps that leave the code unchanged (his d_𝒫).
    Coordinates = "d_p" in coordinates,
    /// `kirfel_pellikaan`: the best sequence that keeps one place and one split.
    KirfelPellikaan = "kirfel_pellikaan" in kirfel_pellikaan,
    /// `floor`: the generalized floor bound (Beelen's Proposition 12); 0 if none is positive.
    Floor = "floor" in floor,
    /// `near_order`: d_NORD of Carvalho et al. It is often below the Goppa bound.
    NearOrder = "near_order" in near_order,
    /// `theorem_17`: Beelen's closed form for two-point Hermitian codes.
    Theorem17 = "theorem_17" in theorem_17,
    /// `hermitian`: the true distance of a one-point Hermitian code.
    Hermitian = "hermitian" in hermitian,
    /// `castle`: the true distance of some Castle codes (Munuera and Olaya-León, Proposition 5.11).
    Castle = "castle" in castle,
    /// `duursma_park`: Duursma and Park, *Coset bounds for algebraic geometric codes*.
    DuursmaPark = "duursma_park" in duursma_park,
    /// `duursma_kirov`: Duursma and Kirov, *An extension of the order bound for AG codes*.
    DuursmaKirov = "duursma_kirov" in duursma_kirov,
}

/// How a table of bounds applies a rule.
#[easy_ext::ext(RuleInternals)]
pub impl Rule {
    /// The rule's value for each member; `None` if a table of this family has no such column.
    fn column(self, family: &Family, members: &[Member]) -> Result<Option<Column>, Error> {
        let prover = self.prover(family).filter(|prover| prover.has_column(family));
        prover.map(|mut prover| prover.column(family, members)).transpose()
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.key())
    }
}
