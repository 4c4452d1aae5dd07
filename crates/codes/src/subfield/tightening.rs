//! The smallest supercode that still holds a subfield subcode.
//!
//! Many codes over the whole field have the same subcode. The Hermitian codes of 42Q to 47Q over
//! GF(16), for one, all have the same binary words. The subcode is decoded in its supercode, so the
//! smallest of them gives the largest radius, and gives it whichever of them the name has.
//!
//! For the dual code of a divisor, we first try to round its coefficients up to multiples of the
//! subfield's size. A binary Goppa code thus corrects as many errors as its polynomial's degree,
//! and not half that.
//!
//! A design has some *parts* that can shrink its code, such as the coefficients of its divisor. We
//! move each part as far as the subcode stays inside, by steps that double and then halve. A few
//! random codewords test each step. One exact test then confirms the end result.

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

/// The search builds at most this many codes.
const MOST_TRIALS: usize = 64;
/// The random codewords have this many bits of choice together. A code that lacks some of the
/// subcode passes them all with a chance of 2⁻³² at most.
const SAMPLE_BITS: usize = 32;
/// The exact test takes the syndromes of every generator row if that needs no more products than
/// this. Otherwise it finds the subcode's dimension in the new supercode, by elimination.
const MOST_PRODUCTS_BY_ROWS: u64 = 1 << 31;
/// Streams refuse a longer code that may need the matrix decoder. Tightening must not bring a code
/// that they take into that class.
const LONGEST_WITH_MATRIX: usize = 1 << 10;

/// Builds the supercode of a design: on the same points, and with the same duality, for each one.
type Build<'a, E> = &'a dyn Fn(&FullDesign) -> Result<AnyCode<E>, BuildError>;

impl<E: Element> SubfieldCode<E> {
    /// The subcode of `build(design)` over a smaller field, in the smallest supercode that the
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

    /// The subcode with `stricter` as its supercode, if the exact test finds all its words there.
    /// Otherwise the subcode stays as it is.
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

    /// The best supercode that holds all the samples, if it is better than the present one.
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

    /// Whether a supercode is within every limit on its decoders that the present one is within.
    fn keeps_limits_with(&self, code: &AnyCode<E>) -> bool {
        let needs = |code: &AnyCode<E>| [code.may_need_matrix(), code.has_ungraded_checks()];
        let needs_no_more =
            needs(code).into_iter().zip(needs(&self.supercode)).all(|(a, b)| a <= b);
        needs_no_more || self.length() <= LONGEST_WITH_MATRIX
    }

    /// Whether a code holds the random codewords. They are made when first needed, since a code
    /// that fails mostly does so at the first.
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

/// The design with one part moved by `steps`, in the direction that shrinks the supercode.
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

/// A number that looks random, and is the same on every machine. The multiplier is 2⁶⁴ over the
/// golden ratio.
fn scramble(number: u64) -> u64 {
    let round = |value: u64| (value ^ value >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    round(round(round(number + 1))) >> 32
}
