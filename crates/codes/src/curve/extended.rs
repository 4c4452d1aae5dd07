//! Extended codes: codes on a curve whose coordinates leave no rational place to vote at.
//!
//! Voting needs a rational place T that is not a coordinate. So the last coordinate becomes T, and
//! the code is built from two ordinary codes on the other points:
//!
//! ```text
//!                  evaluation code     dual code
//!   punctured      of G                of G − T          every word, without its last symbol
//!   shortened      of G − T            of G              those words that end in 0
//!
//!   generator      [ shortened │ 0 ]       checks     [ of punctured │ 0 ]
//!                  [  last row     ]                  [   last check     ]
//! ```
//!
//! In the evaluation code, the last row is a function of L(G) that is not 0 at T, and the last
//! check determines the last symbol from the others. In the dual code these two vectors exchange
//! their roles. If there is no last row, the last symbol is always 0. If there is no last check,
//! the last symbol is unconstrained.

use alloc::{sync::Arc, vec, vec::Vec};

use agcodes_curves::{BuildError, CurveDivisor, Monomial};
use agcodes_gf::kernels::{Element, Kernels};
use once_cell::race::OnceBox;

use super::{
    CurveCode,
    ambient::{Ambient, Functions},
};
use crate::{AnyCode, Duality, Encode, FullDesign, LinearCode, Scratch, Side};

pub struct ExtendedCode<E> {
    pub punctured: Arc<AnyCode<E>>,
    pub shortened: Arc<AnyCode<E>>,
    /// The one generator row that is needed beside those of the shortened code. It is in its public
    /// form, and its last symbol is not 0. It is `None` if every codeword ends in 0.
    last_row: Option<Vec<E>>,
    /// The one parity check that is needed beside those of the punctured code. It is in its public
    /// form, and its last symbol is not 0. It is `None` if the other symbols do not determine the
    /// last one.
    last_check: Option<Vec<E>>,
    /// Kernels that compute in the public form, for `last_row` and `last_check`.
    public: Kernels<E>,
    /// For each position, including the last, the index of its point among the curve's points.
    pub points: Arc<[usize]>,
    parity: OnceBox<Vec<usize>>,
}

impl<E: Element> ExtendedCode<E> {
    pub(crate) fn new(
        divisor: &CurveDivisor,
        points: &Arc<[usize]>,
        duality: Duality,
        kernels: &Kernels<E>,
    ) -> Result<Self, BuildError> {
        let (&pole, others) = points.split_last().expect("a code has a coordinate");
        let ambient = Arc::new(Ambient::computed(
            divisor.curve(),
            Some(divisor),
            pole,
            &others.into(),
            kernels,
        )?);
        let design = FullDesign::Divisor(divisor.clone());
        let up_to = |degree: i64| CurveCode::choose(&ambient, &design, Some(degree), duality);
        let (upper, lower) = (up_to(divisor.degree())?, up_to(divisor.degree() - 1)?);

        let public = Kernels::new(kernels.public_field(), kernels.backend())?;
        let top =
            usize::try_from(divisor.degree()).ok().filter(|&degree| ambient.module.has(degree));
        let function = top.map(|degree| {
            let Functions::Computed(modules) = &ambient.functions else {
                unreachable!("the ambient was made from a function field")
            };
            let mut values = ambient.module.word(degree);
            kernels.export(&mut values);
            values.push(E::new(modules.lead(degree)));
            values
        });
        let check = lower.word_orthogonal_to(function.as_deref(), &public);
        let ([punctured, shortened], [last_row, last_check]) = match duality {
            Duality::Primary => ([upper, lower], [function, check]),
            Duality::Dual => ([lower, upper], [check, function]),
        };
        Ok(Self {
            punctured: Arc::new(punctured.into()),
            shortened: Arc::new(shortened.into()),
            last_row,
            last_check,
            public,
            points: points.clone(),
            parity: OnceBox::new(),
        })
    }

    /// The functions of L(G) whose values are independent of those of all lower functions, by
    /// rising degree.
    pub fn functions(&self) -> Vec<Monomial> {
        let (lower, top) = match self.punctured.ordered().duality() {
            Duality::Primary => (&self.shortened, &self.last_row),
            Duality::Dual => (&self.punctured, &self.last_check),
        };
        let top = top
            .as_ref()
            .and(lower.on_curve())
            .and_then(|code| Some(code.ambient.function(code.divisor()?.degree() as usize)));
        lower.functions().into_iter().chain(top).collect()
    }

    /// The distance that the decoder reaches by trying both the shortened and the punctured code.
    /// If the last symbol is right, the shortened code must correct all the errors. If it is wrong,
    /// the punctured code has one error fewer to correct, so its distance may be smaller by one.
    /// The result is n + 1 for the zero code, and 1 if no check involves the last symbol.
    pub fn decodable_distance(&self) -> usize {
        let [punctured, shortened] =
            [&self.punctured, &self.shortened].map(|code| code.decodable_distance());
        match (&self.last_row, &self.last_check) {
            _ if self.dimension() == 0 => self.length() + 1,
            (_, None) => 1,
            (None, _) => shortened,
            _ => shortened.min(punctured + 1),
        }
    }

    /// Reduces `word` to a word of the shortened code, by subtracting the multiple of `last_row`
    /// that has the same last symbol. Writes all but the last symbol of the difference to `rest`.
    /// Returns false if the word's last symbol is not 0 although every codeword's is.
    pub fn shorten_word(&self, word: &[E], rest: &mut [E]) -> bool {
        let last = rest.len();
        rest.copy_from_slice(&word[..last]);
        if let Some(row) = &self.last_row {
            self.public.axpy(rest, self.public.cancelling(word[last], row[last]), &row[..last]);
        }
        self.last_row.is_some() || word[last] == E::ZERO
    }

    /// The error value at the last symbol of `word`, given its `errors` at the other positions as
    /// ascending (position, value) pairs. An error is the received symbol minus the right one, and
    /// all are in their public form. The result is 0 if no check involves the last symbol.
    pub fn last_error(&self, word: &[E], errors: &[(usize, E)]) -> E {
        let Some(check) = &self.last_check else { return E::ZERO };
        let public = &self.public;
        let without = |syndrome, &(at, error): &(usize, E)| {
            public.difference(syndrome, public.product(check[at], error))
        };
        public
            .quotient(errors.iter().fold(public.dot(check, word), without), check[check.len() - 1])
    }
}

impl<E: Element> CurveCode<E> {
    /// Finds a word, on this code's points and T, that is 1 at T and is orthogonal to L(G − T) and
    /// to `function`. `self` is the code of G − T or its dual. Returns `None` if there is no such
    /// word, because on the other points `function` equals a function of L(G − T).
    fn word_orthogonal_to(&self, function: Option<&[E]>, public: &Kernels<E>) -> Option<Vec<E>> {
        let n = self.length();
        let mut word = vec![E::ZERO; n + 1];
        if let Some(function) = function {
            let (side, count) = match self.duality {
                Duality::Primary => (Side::Check, n - self.dimension()),
                Duality::Dual => (Side::Generator, self.dimension()),
            };
            // These rows are orthogonal to L(G − T), and are sorted by their degree in the dual
            // module. Adding T to the divisor removes only the highest of those degrees, so only
            // the last row can have a nonzero product with `function`.
            self.row(side, count.checked_sub(1)?, &mut word[..n]);
            self.kernels().export(&mut word);
            let product =
                Some(public.dot(&word, function)).filter(|&product| product != E::ZERO)?;
            public.scale(&mut word, public.cancelling(function[n], product));
        }
        word[n] = E::ONE;
        Some(word)
    }
}

impl<E: Element> LinearCode<E> for ExtendedCode<E> {
    fn kernels(&self) -> &Kernels<E> {
        self.punctured.kernels()
    }

    fn length(&self) -> usize {
        self.points.len()
    }

    fn dimension(&self) -> usize {
        self.shortened.dimension() + usize::from(self.last_row.is_some())
    }

    fn row(&self, side: Side, index: usize, out: &mut [E]) {
        let last = self.length() - 1;
        let (code, count, extra) = match side {
            Side::Generator => (&self.shortened, self.shortened.dimension(), &self.last_row),
            Side::Check => (&self.punctured, last - self.punctured.dimension(), &self.last_check),
        };
        match extra.as_ref().filter(|_| index == count) {
            Some(row) => {
                out.copy_from_slice(row);
                self.kernels().import(out);
            }
            None => {
                code.linear().row(side, index, &mut out[..last]);
                out[last] = E::ZERO;
            }
        }
    }

    fn syndromes(&self, word: &[E], out: &mut [E], scratch: &mut Scratch<E>) {
        let last = self.length() - 1;
        let (inner, extra) = out.split_at_mut(last - self.punctured.dimension());
        self.punctured.linear().syndromes(&word[..last], inner, scratch);
        if let Some(check) = &self.last_check {
            extra[0] = self.kernels().element(self.public.dot(check, word).get());
        }
    }
}

impl<E: Element> Encode<E> for ExtendedCode<E> {
    fn evaluate(&self, message: &[E], word: &mut [E], scratch: &mut Scratch<E>) {
        let (last, k) = (self.length() - 1, self.shortened.dimension());
        self.shortened.encoding().evaluate(&message[..k], &mut word[..last], scratch);
        word[last] = E::ZERO;
        if let Some(row) = &self.last_row {
            self.public.axpy(word, message[k], row);
        }
    }

    fn interpolate(&self, word: &[E], message: &mut [E]) {
        let (last, k) = (self.length() - 1, self.shortened.dimension());
        let mut rest = vec![E::ZERO; last];
        self.shorten_word(word, &mut rest);
        self.shortened.encoding().interpolate(&rest, &mut message[..k]);
        if let Some(row) = &self.last_row {
            message[k] = self.public.quotient(word[last], row[last]);
        }
    }

    fn parity_positions(&self) -> &[usize] {
        self.parity.get_or_init(|| {
            let last = self.last_check.as_ref().map(|_| self.length() - 1);
            self.punctured
                .encoding()
                .parity_positions()
                .iter()
                .copied()
                .chain(last)
                .collect::<Vec<_>>()
                .into()
        })
    }

    fn complete(&self, word: &mut [E], scratch: &mut Scratch<E>) {
        let last = self.length() - 1;
        self.punctured.encoding().complete(&mut word[..last], scratch);
        word[last] = self.public.difference(word[last], self.last_error(word, &[]));
    }
}
