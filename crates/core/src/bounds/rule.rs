//! The names of the bounds.

use core::fmt;

/// A result that bounds the minimum distance from below. It prints as its key in JSON and CSV.
///
/// The sources are Munuera and Olaya-León, *An introduction to Algebraic Geometry codes*; Beelen,
/// *The order bound for general algebraic geometric codes*; and Carvalho, Munuera, Silva and
/// Torres, *Near orders and codes*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// `goppa`: n − deg G, or deg G − 2g + 2 for a dual code.
    Goppa,
    /// `improved_goppa`: the Goppa bound plus a gonality (Munuera and Olaya-León, Theorem 4.1).
    ImprovedGoppa,
    /// `order`: the least #Λ or #N along the code's own ordered basis.
    Order,
    /// `beelen`: his Remark 5, with the best sequence of named places and the best splits.
    Beelen,
    /// `d_o`: Beelen's Definition 6, with the best sequence and no split, as in his tables.
    Unsplit,
    /// `d_p`: as `beelen`, also skipping the steps that leave the code unchanged (his d_𝒫).
    Coordinates,
    /// `kirfel_pellikaan`: the best sequence that keeps one place and one split.
    KirfelPellikaan,
    /// `floor`: the generalized floor bound (Beelen's Proposition 12); 0 if none is positive.
    Floor,
    /// `near_order`: d_NORD of Carvalho et al. It is often below the Goppa bound.
    NearOrder,
    /// `theorem_17`: Beelen's closed form for two-point Hermitian codes.
    Theorem17,
    /// `hermitian`: the true distance of a one-point Hermitian code.
    Hermitian,
    /// `castle`: the true distance of some Castle codes (Munuera and Olaya-León, Proposition 5.11).
    Castle,
}

impl Rule {
    /// Every rule, in the order in which bounds are listed.
    pub const ALL: &[Rule] = &[
        Self::Goppa,
        Self::ImprovedGoppa,
        Self::Order,
        Self::Beelen,
        Self::Unsplit,
        Self::Coordinates,
        Self::KirfelPellikaan,
        Self::Floor,
        Self::NearOrder,
        Self::Theorem17,
        Self::Hermitian,
        Self::Castle,
    ];
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Goppa => "goppa",
            Self::ImprovedGoppa => "improved_goppa",
            Self::Order => "order",
            Self::Beelen => "beelen",
            Self::Unsplit => "d_o",
            Self::Coordinates => "d_p",
            Self::KirfelPellikaan => "kirfel_pellikaan",
            Self::Floor => "floor",
            Self::NearOrder => "near_order",
            Self::Theorem17 => "theorem_17",
            Self::Hermitian => "hermitian",
            Self::Castle => "castle",
        })
    }
}
