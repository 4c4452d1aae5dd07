//! Numerical and Weierstrass semigroups, and the distance bounds that follow from them.
//!
//! Everything here works on integers: no field or curve is needed. Bounds are for the *dual* of
//! the evaluation code of a divisor.
//!
//! | To get | Use |
//! |---|---|
//! | Invariants, Feng-Rao distances and point bounds of a numerical semigroup | [`Semigroup`] |
//! | Closed forms for Arf and inductive semigroups, and the Garcia-Stichtenoth tower | [`ArfSemigroup`] |
//! | l(G), and the Beelen, Kirfel-Pellikaan and floor bounds for a [`Divisor`] | [`DivisorClasses`] |
//! | Closed forms for two-point Hermitian codes | [`hermitian`] |
//! | Two-point semigroups and the near-order bound | [`TwoPointSemigroup`] |
//!
//! ```
//! use agcodes::semigroups::Semigroup;
//!
//! // The Hermitian curve over GF(16), and the dual of the code of 11Q, whose Goppa bound is 1.
//! let semigroup = Semigroup::from_generators(&[4, 5])?;
//! assert_eq!(semigroup.genus(), 6);
//! assert_eq!(semigroup.order_bound(12)?, 4);
//! # Ok::<(), agcodes::semigroups::Error>(())
//! ```

pub use agcodes_semigroups::{
    ArfSemigroup, BoundTable, Divisor, DivisorClasses, Error, FloorBound, NearOrderBound, Place,
    Semigroup, SequenceBound, SequenceOptions, Splits, Step, TwoPointSemigroup,
};

pub mod hermitian {
    //! Closed forms for the dual code of aP + bQ on the Hermitian curve over GF(q²), from Beelen,
    //! *The order bound for general algebraic geometric codes*, section 4.
    //!
    //! Since (q + 1)(P − Q) is principal, each divisor is first moved to one with −q ≤ a ≤ 0.
    //!
    //! ```
    //! use agcodes::semigroups::hermitian;
    //!
    //! // For q = 4 the Goppa bounds are 3 and −2.
    //! assert_eq!(hermitian::theorem_17(4, "P+12Q".parse()?)?, Some(6));
    //! assert_eq!(hermitian::proposition_16(4, "-2P+10Q".parse()?)?, Some(3));
    //! # Ok::<(), agcodes::semigroups::Error>(())
    //! ```

    pub use agcodes_semigroups::hermitian::{MAX_Q, proposition_16, theorem_17};
}
