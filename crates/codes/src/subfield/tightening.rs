//! The search for the smallest supercode that still contains a subfield subcode.
//!
//! Many codes over the whole field have the same subcode. For example, the Hermitian codes of 42Q
//! to 47Q over GF(16) all have the same binary words. The subcode is decoded in its supercode, so
//! the smallest supercode gives the largest radius. The search makes that radius available
//! whichever of these codes the user has named.
//!
//! For the dual code of a divisor, we first try to raise each coefficient that is 1 less than a
//! multiple of the subfield's size to that multiple. A binary Goppa code thus corrects as many
//! errors as the degree of its polynomial, and not half as many.
//!
//! A design has some *parts*, such as the coefficients of its divisor, that can be changed to
//! shrink its code. We move each part as far as the code still contains the subcode, by steps that
//! first double and then halve. Each step is tested with a few random codewords of the subcode, and
//! one exact test confirms the final result.

use alloc::{sync::Arc, vec, vec::Vec};
use core::cmp::Reverse;

use agcodes_curves::{BuildError, internal::DivisorNeighbours};
use agcodes_gf::{
    Field,
    kernels::{Element, is_zero},
};

use super::SubfieldCode;
use crate::{
    AnyCode, Duality, Encode, FullDesign, LinearCode, Scratch, Side, linear::product_weight,
};

/// The search tries at most this many designs for a smaller supercode, over all parts of the design
/// together, and then keeps the best so far.
const MOST_TRIALS: usize = 64;
/// Enough random codewords are tested that a code which does not contain the whole subcode passes
/// with a probability of at most 2^−`SAMPLE_BITS`.
const SAMPLE_BITS: usize = 32;
/// The exact test of whether a new supercode contains the subcode takes the syndromes of every
/// generator row, if that needs no more products than this. Otherwise it finds the dimension of the
/// new supercode's subfield subcode, by elimination.
const MOST_PRODUCTS_BY_ROWS: u64 = 1 << 31;
/// Streams refuse a code that is longer than this and may need the matrix decoder. Changing the
/// supercode must not turn a code that streams accept into one that they refuse.
const LONGEST_WITH_MATRIX: usize = 1 << 10;

/// A function that builds the supercode of a design. It uses the same points and the same duality
/// for every design.
type Build<'a, E> = &'a dyn Fn(&FullDesign) -> Result<AnyCode<E>, BuildError>;

impl<E: Element> SubfieldCode<E> {
    /// Builds the subcode of `build(design)` over `subfield`, with the smallest supercode that the
    /// search finds. `duality` is `Dual` if `build` makes the duals of the designs' codes.
    pub fn of_design(
        design: &FullDesign,
        duality: Duality,
        subfield: &Field,
        build: Build<E>,
    ) -> Result<Self, BuildError> {
        let code = Self::new(build(design)?, subfield)?;
        let divisor = design.divisor().filter(|_| duality == Duality::Dual);
        let rounded = divisor.and_then(|divisor| {
            let design = FullDesign::Divisor(divisor.rounded_up(subfield.order())?);
            Some((code.within(build(&design).ok()?)?, design))
        });
        let (code, design) = rounded.unwrap_or_else(|| (code, design.clone()));
        let stricter = (code.dimension() > 0).then(|| code.search(design, duality, build));
        Ok(match stricter.flatten() {
            Some(stricter) => code.moved_into(stricter),
            None => code,
        })
    }

    /// Makes `stricter` the supercode, if an exact test shows that it contains the whole subcode.
    /// Returns the subcode unchanged if it does not, or if the test would exceed the size limits.
    /// `named_supercode` stays as it is.
    fn moved_into(self, stricter: AnyCode<E>) -> Self {
        let (n, checks) = (self.length(), stricter.length() - stricter.dimension());
        let products = product_weight(stricter.kernels().field())
            * self.dimension() as u64
            * checks as u64
            * n as u64;
        if products > MOST_PRODUCTS_BY_ROWS {
            let named_supercode = self.named_supercode.clone();
            return self.within(stricter).map_or(self, |code| Self { named_supercode, ..code });
        }
        let (mut word, mut scratch) = (vec![E::ZERO; n], Scratch::default());
        let holds_row = |index| {
            self.row(Side::Generator, index, &mut word);
            self.lies_in(&stricter, &word, &mut scratch)
        };
        match (0..self.dimension()).all(holds_row) {
            true => Self { supercode: Arc::new(stricter), ..self },
            false => self,
        }
    }

    /// Tries ever smaller codes, starting from `design`, and returns the best that contains a few
    /// random codewords of the subcode and passes `keeps_limits_with`. The best has the greatest
    /// decodable distance, and then the least dimension. Returns `None` if none is better than the
    /// present supercode. The caller must still confirm that the result contains the whole subcode.
    fn search(
        &self,
        mut design: FullDesign,
        duality: Duality,
        build: Build<E>,
    ) -> Option<AnyCode<E>> {
        let merit = |code: &AnyCode<E>| (code.decodable_distance(), Reverse(code.dimension()));
        let (mut samples, mut trials, mut best) = (Vec::new(), 0, None);
        for part in 0..design.divisor().map_or(1, |divisor| divisor.parts()) {
            let (mut steps, mut has_overshot) = (1, false);
            while steps > 0 && trials < MOST_TRIALS {
                trials += 1;
                let trial = stricter(&design, duality, part, steps)
                    .and_then(|next| Some((build(&next).ok()?, next)));
                match trial.filter(|(code, _)| self.seems_within(code, &mut samples)) {
                    Some((code, next)) => {
                        let to_beat = best.as_ref().unwrap_or(&*self.supercode);
                        if merit(&code) > merit(to_beat) && self.keeps_limits_with(&code) {
                            best = Some(code);
                        }
                        design = next;
                    }
                    None => has_overshot = true,
                }
                steps = if has_overshot { steps / 2 } else { 2 * steps };
            }
        }
        best
    }

    /// Whether `code` can replace the present supercode without breaking a limit on the lengths for
    /// the matrix decoder. It always can up to the length `LONGEST_WITH_MATRIX`. Past that,
    /// `may_need_matrix` and `has_ungraded_checks` may each hold for `code` only if they hold for
    /// the present supercode.
    fn keeps_limits_with(&self, code: &AnyCode<E>) -> bool {
        let needs = |code: &AnyCode<E>| [code.may_need_matrix(), code.has_ungraded_checks()];
        let needs_no_more =
            needs(code).into_iter().zip(needs(&self.supercode)).all(|(a, b)| a <= b);
        needs_no_more || self.length() <= LONGEST_WITH_MATRIX
    }

    /// Whether `code` contains a fixed set of pseudorandom codewords of the subcode, and so very
    /// probably the whole subcode. Each is generated and added to `samples` only when first needed,
    /// since a code that fails usually fails on the first.
    fn seems_within(&self, code: &AnyCode<E>, samples: &mut Vec<Vec<E>>) -> bool {
        let order = self.kernels.field().order();
        let mut scratch = Scratch::default();
        (0..SAMPLE_BITS.div_ceil(order.ilog2() as usize)).all(|index| {
            if index == samples.len() {
                let mut word = vec![E::ZERO; self.length()];
                for (symbol, number) in word.iter_mut().zip((index as u64) << 32..) {
                    *symbol = E::new((scramble(number) % order as u64) as u16);
                }
                self.complete(&mut word, &mut scratch);
                samples.push(word);
            }
            self.lies_in(code, &samples[index], &mut scratch)
        })
    }

    /// Whether a word over the subfield is a codeword of a code over the whole field.
    fn lies_in(&self, code: &AnyCode<E>, word: &[E], scratch: &mut Scratch<E>) -> bool {
        let mut embedded = vec![E::ZERO; word.len()];
        let mut syndromes = vec![E::ZERO; code.length() - code.dimension()];
        self.embed(word, &mut embedded);
        code.linear().syndromes(&embedded, &mut syndromes, scratch);
        is_zero(&syndromes)
    }
}

/// The design with one number changed by `steps`, in the direction that shrinks the supercode. That
/// number is the dimension, the distance, or the divisor's coefficient that `part` selects. Returns
/// `None` if the change is not possible, as when a dimension would become negative.
fn stricter(
    design: &FullDesign,
    duality: Duality,
    part: usize,
    steps: usize,
) -> Option<FullDesign> {
    // A larger divisor or dimension gives a larger code, and a larger distance a smaller one. The
    // dual code changes the other way.
    let steps = isize::try_from(steps).ok()?;
    let growth = if duality == Duality::Dual { steps } else { -steps };
    Some(match design {
        FullDesign::Divisor(divisor) => FullDesign::Divisor(divisor.moved(part, growth as i64)?),
        FullDesign::Dimension(k) => FullDesign::Dimension(k.checked_add_signed(growth)?),
        FullDesign::Improved(delta) => FullDesign::Improved(delta.checked_add_signed(-growth)?),
        FullDesign::ImprovedDual(delta) => {
            FullDesign::ImprovedDual(delta.checked_add_signed(-growth)?)
        }
    })
}

/// Hashes `number` to a pseudorandom value that is the same on every machine. The multiplier is 2⁶⁴
/// divided by the golden ratio.
fn scramble(number: u64) -> u64 {
    let round = |value: u64| (value ^ value >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    round(round(round(number + 1))) >> 32
}
