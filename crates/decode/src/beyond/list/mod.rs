//! List decoding: finds every codeword within a given distance, by Guruswami and Sudan's method.
//!
//! The codewords are the values of the functions f of degree at most m, in the module M of a
//! divisor G. For a received word r, the decoder finds a polynomial
//!
//! ```text
//!   Q(z) = Q₀ + Q₁·z + … + Q_l·z^l,        Q_j in the module of −j·G,   deg Q_j + j·m ≤ D
//! ```
//!
//! that has a zero of multiplicity s at each (P, r_P). We call s the *order*, because
//! "multiplicity" already means the degree a of x. If f agrees with r at more than D/s points, then
//! Q(f) has more zeros than its degree allows. So Q(f) is 0, and f is one of the at most l roots of
//! Q.
//!
//! | Step | Where |
//! |---|---|
//! | Choose s, l and D so that some Q exists, with the least work | [`parameters`] |
//! | Expand the modules at the points, once | `tables.rs`, with `agcodes_codes::curve::jets` |
//! | Find Q | `interpolation.rs` |
//! | Find its roots as power series at one point, and then their values | `tables.rs` |
//!
//! A shortened code is the code of G minus the shortened points. A subfield subcode is searched in
//! its supercode, an extended code in the code without its last symbol, and an improved code in the
//! code of all functions up to its highest degree. Any result that is not a codeword of the code
//! itself is then discarded.
//!
//! Sources: Guruswami and Sudan, *Improved decoding of Reed-Solomon and algebraic-geometry codes*;
//! Lee and O'Sullivan, *List decoding of Hermitian codes using Gröbner bases*.

mod interpolation;
pub mod parameters;
mod tables;

use alloc::{vec, vec::Vec};

use agcodes_codes::{AnyCode, Scratch};
use agcodes_gf::kernels::{Element, is_zero};
use interpolation::Interpolator;
use parameters::{Parameters, Shape};
use tables::Tables;

/// The tables and the work space of a list decoder, for one choice of parameters.
pub struct ListSearch<E> {
    pub parameters: Parameters,
    tables: Tables<E>,
    interpolator: Interpolator<E>,
    scratch: Scratch<E>,
}

impl<E: Element> ListSearch<E> {
    /// Builds the tables for a code that has a [`Shape`]. The symbols at the ascending positions
    /// `shortened` are fixed at 0. Returns `None` if the values of the code's functions do not
    /// describe a smooth curve.
    pub fn new(code: &AnyCode<E>, shortened: &[usize], parameters: Parameters) -> Option<Self> {
        let tables = Tables::new(Shape::searched(code, shortened)?, shortened, parameters)?;
        let interpolator = Interpolator::new(&tables, parameters);
        Some(Self { parameters, tables, interpolator, scratch: Scratch::default() })
    }

    /// Returns distinct codewords, which include all those within the distance of `word` that the
    /// parameters guarantee, and may include farther ones. `erasures` must ascend, and there must
    /// be at least as many as the parameters were chosen for.
    pub fn candidates(&mut self, code: &AnyCode<E>, word: &[E], erasures: &[usize]) -> Vec<Vec<E>> {
        let mut received = vec![E::ZERO; code.voting_code().length()];
        code.voting_word(word, &mut received);
        self.tables.kernels.import(&mut received);
        let points = self.tables.positions.iter().enumerate();
        let known = points.filter(|(_, position)| erasures.binary_search(position).is_err());
        let symbols: Vec<(usize, E)> = known.map(|(point, &at)| (point, received[at])).collect();
        let q = self.interpolator.interpolate(&self.tables, &symbols);

        let mut syndromes = vec![E::ZERO; code.length() - code.dimension()];
        let is_codeword = |word: &Vec<E>| {
            code.linear().syndromes(word, &mut syndromes, &mut self.scratch);
            is_zero(&syndromes)
        };
        let roots = self.tables.roots(q).into_iter();
        roots.filter_map(|root| code.of_voting_word(root)).filter(is_codeword).collect()
    }
}
