//! Subfield subcodes: the words of a code whose symbols all lie in a subfield.
//!
//! Write each entry of the parity-check matrix in the basis 1, α, …, α^(m−1) over the subfield. A
//! word over the subfield then passes a check exactly if it passes all m parts of it:
//!
//! ```text
//!   H = H₀ + α·H₁ + … + α^(m−1)·H_(m−1)          H·c = 0   ⟺   H₀·c = … = H_(m−1)·c = 0
//! ```
//!
//! Many rows of the H_i may depend on the others. Gaussian elimination, starting from the last
//! column, finds their rank, and expresses each parity symbol as a combination of the message
//! symbols.

mod tightening;

use alloc::{sync::Arc, vec, vec::Vec};

use agcodes_curves::{BuildError, internal::BuildErrorInternals};
use agcodes_gf::{
    Field, FieldError,
    kernels::{Buffer, Element, Kernels},
    linear,
};

use crate::{AnyCode, Encode, LinearCode, Scratch, Side, linear::product_weight};

/// The limit on the size of the supercode's parity-check matrix, written over the subfield. It
/// counts n entries for each of the m parts of each check, where m is the degree over the subfield.
const MAX_ENTRIES: usize = 1 << 26;
/// The limit on the products that eliminating the checks over the subfield takes, in units of 2²⁰
/// and weighted by their cost in the subfield. It does not apply if the subfield is GF(2).
const MAX_MILLIONS: usize = 1 << 16;

pub struct SubfieldCode<E> {
    /// The code over the whole field in which the subcode is decoded, and from which it takes its
    /// bounds.
    pub supercode: Arc<AnyCode<E>>,
    /// The supercode from which the search for a smaller one starts. Users see this code's
    /// functions. It is the code that the name specifies, unless `of_design` has rounded up the
    /// divisor of a dual code, in which case it is the rounded divisor's code.
    pub named_supercode: Arc<AnyCode<E>>,
    /// The kernels of the subfield.
    kernels: Kernels<E>,
    /// For each symbol of the subfield, the same element as a symbol of the whole field.
    up: Vec<E>,
    /// For each symbol of the whole field, the same element as a symbol of the subfield, if it lies
    /// there.
    down: Vec<Option<E>>,
    /// The positions of the message symbols, ascending.
    message: Vec<usize>,
    /// The positions of the parity symbols, ascending.
    parity: Vec<usize>,
    /// For each message symbol, a row of `stride` elements with its coefficient in each parity
    /// symbol.
    rows: Buffer<E>,
    stride: usize,
}

impl<E: Element> SubfieldCode<E> {
    /// Builds the subcode of `supercode` over `subfield`, which must be smaller than the
    /// supercode's field.
    fn new(supercode: AnyCode<E>, subfield: &Field) -> Result<Self, BuildError> {
        let checks = supercode.length() - supercode.dimension();
        Self::with_limits_for(checks, supercode, subfield)
    }

    /// Rebuilds this code as the subfield subcode of `stricter`, which must lie within the present
    /// supercode. `stricter` becomes both `supercode` and `named_supercode`. Returns `None` if that
    /// loses codewords or exceeds the size limits. The limits count only half of the checks of
    /// `stricter`, so that they seldom deny the larger radius to a code that has already passed
    /// them.
    fn within(&self, stricter: AnyCode<E>) -> Option<Self> {
        let checks = stricter.length() - stricter.dimension();
        let code = Self::with_limits_for(checks / 2, stricter, self.kernels.field()).ok()?;
        (code.dimension() == self.dimension()).then_some(code)
    }

    /// Builds the subcode, and applies the size limits as if the supercode had `checks` parity
    /// checks.
    fn with_limits_for(
        checks: usize,
        supercode: AnyCode<E>,
        subfield: &Field,
    ) -> Result<Self, BuildError> {
        let field = supercode.kernels().public_field();
        let kernels = Kernels::<E>::new(subfield, supercode.kernels().backend())?;
        let m = degree_over(field, subfield.order())?;
        check_size(subfield, m * checks, supercode.length())?;

        // The kernels on bytes are faster, so a small subfield uses them even if the supercode's
        // symbols need 16 bits.
        let (parity, message, rows) = match subfield.order() {
            ..=256 => eliminate::<u8, E>(&supercode, subfield, m, &kernels)?,
            _ => eliminate::<u16, E>(&supercode, subfield, m, &kernels)?,
        };
        let up: Vec<E> =
            subfield.elements().map(|symbol| E::new(embedded(field, subfield, symbol))).collect();
        let stride = kernels.padded(parity.len().max(1));
        let mut down = vec![None; field.order()];
        subfield
            .elements()
            .zip(&up)
            .for_each(|(symbol, up)| down[usize::from(up.get())] = Some(E::new(symbol)));
        let supercode = Arc::new(supercode);
        Ok(Self {
            named_supercode: supercode.clone(),
            supercode,
            kernels,
            up,
            down,
            message,
            parity,
            rows,
            stride,
        })
    }

    /// Converts a word over the subfield to symbols of the whole field.
    pub fn embed(&self, word: &[E], embedded: &mut [E]) {
        embedded
            .iter_mut()
            .zip(word)
            .for_each(|(out, symbol)| *out = self.up[usize::from(symbol.get())]);
    }

    /// Converts a symbol of the whole field to one of the subfield, or returns `None` if it does
    /// not lie there.
    pub fn restrict(&self, symbol: E) -> Option<E> {
        self.down[usize::from(symbol.get())]
    }

    /// Computes the parity symbols from the message symbols of `word`.
    fn parity_of<'a>(&self, word: &[E], scratch: &'a mut Scratch<E>) -> &'a [E] {
        let message = scratch.syndromes.get(self.message.len());
        self.interpolate(word, message);
        let parity = scratch.series.zeroed(self.stride);
        self.kernels.combine(parity, message, &self.rows, self.stride);
        parity
    }
}

fn check_size(subfield: &Field, rows: usize, n: usize) -> Result<(), BuildError> {
    BuildError::limit("n times the checks over the subfield", rows.checked_mul(n), MAX_ENTRIES)?;
    let weight = if subfield.order() == 2 { 0 } else { product_weight(subfield) };
    let products = weight * (rows * n) as u64 * rows.min(n) as u64;
    let what = "the millions of products for a subfield subcode";
    BuildError::limit(what, (products >> 20).try_into().ok(), MAX_MILLIONS).map(drop)
}

/// The parity positions, the message positions, and the field `rows` of [`SubfieldCode`], which has
/// each message symbol's coefficient in each parity symbol.
type Systematic<E> = (Vec<usize>, Vec<usize>, Buffer<E>);

/// Splits the supercode's checks into their `m` parts over the subfield, and brings them to
/// systematic form. The elimination works on elements of the type `S`. The rows of the result have
/// elements of the type `E`, and are padded for `kernels`.
fn eliminate<S: Element, E: Element>(
    supercode: &AnyCode<E>,
    subfield: &Field,
    m: usize,
    kernels: &Kernels<E>,
) -> Result<Systematic<E>, BuildError> {
    let (field, n) = (supercode.kernels().public_field(), supercode.length());
    let (own, parts) =
        (Kernels::<S>::new(subfield, kernels.backend())?, coordinates::<S>(field, subfield, m));
    // The columns are reversed, so that the pivots fall on the last positions that can be parity.
    let width = own.padded(n);
    let (mut matrix, mut check) =
        (Buffer::new(m * (n - supercode.dimension()) * width), vec![E::ZERO; n]);
    for (index, rows) in matrix.chunks_mut(m * width).enumerate() {
        supercode.linear().row(Side::Check, index, &mut check);
        supercode.kernels().export(&mut check);
        for (row, part) in rows.chunks_mut(width).zip(parts.chunks(field.order())) {
            for (entry, whole) in row.iter_mut().zip(check.iter().rev()) {
                *entry = part[usize::from(whole.get())];
            }
        }
    }
    let pivots = linear::reduce_rows(&own, &mut matrix, width, n);
    let parity: Vec<usize> = pivots.iter().rev().map(|column| n - 1 - column).collect();
    let message: Vec<usize> = (0..n).filter(|at| parity.binary_search(at).is_err()).collect();
    let stride = kernels.padded(parity.len().max(1));
    let mut rows = Buffer::new(message.len() * stride);
    for (row, &at) in rows.chunks_mut(stride).zip(&message) {
        let checks = matrix.chunks(width).take(parity.len()).rev();
        for (entry, check) in row.iter_mut().zip(checks) {
            *entry = E::new(subfield.neg(check[n - 1 - at].get()));
        }
    }
    Ok((parity, message, rows))
}

/// The degree m of a field over its subfield with `subfield` elements. It is an error if the field
/// has no such subfield.
pub fn degree_over(field: &Field, subfield: usize) -> Result<usize, FieldError> {
    // `trace` returns an error unless the field has a subfield of this size.
    field.trace(0, subfield).map(|_| field.order().ilog(subfield) as usize)
}

/// Converts a symbol of the subfield to one of the whole field. Both fields are defined by Conway
/// polynomials, so the subfield's α is the least positive power of the field's α that lies in the
/// subfield.
fn embedded(field: &Field, subfield: &Field, symbol: u16) -> u16 {
    let index = ((field.order() - 1) / (subfield.order() - 1)) as i64;
    subfield.log(symbol).map_or(0, |log| field.exp(index * i64::from(log)))
}

/// Writes every symbol of `field` in the basis 1, α, …, α^(m−1) over `subfield`. Row i of the
/// result, indexed by the symbol, holds its coefficient of α^i as a symbol of the subfield.
fn coordinates<E: Element>(field: &Field, subfield: &Field, m: usize) -> Vec<E> {
    let up = |symbol: u16| embedded(field, subfield, symbol);
    let mut parts = vec![E::ZERO; m * field.order()];
    for number in 0..field.order() {
        let digit = |i: usize| (number / subfield.order().pow(i as u32) % subfield.order()) as u16;
        let value =
            (0..m).fold(0, |sum, i| field.add(sum, field.mul(up(digit(i)), field.exp(i as i64))));
        (0..m).for_each(|i| parts[i * field.order() + usize::from(value)] = E::new(digit(i)));
    }
    parts
}

impl<E: Element> LinearCode<E> for SubfieldCode<E> {
    fn kernels(&self) -> &Kernels<E> {
        &self.kernels
    }

    fn length(&self) -> usize {
        self.supercode.length()
    }

    fn dimension(&self) -> usize {
        self.message.len()
    }

    fn row(&self, side: Side, index: usize, out: &mut [E]) {
        out.fill(E::ZERO);
        match side {
            Side::Generator => {
                out[self.message[index]] = E::ONE;
                self.parity
                    .iter()
                    .zip(&self.rows[index * self.stride..])
                    .for_each(|(&at, &symbol)| out[at] = symbol);
            }
            Side::Check => {
                out[self.parity[index]] = E::ONE;
                let column =
                    self.rows.chunks(self.stride).map(|row| self.kernels.negative(row[index]));
                self.message.iter().zip(column).for_each(|(&at, weight)| out[at] = weight);
            }
        }
    }

    fn syndromes(&self, word: &[E], out: &mut [E], scratch: &mut Scratch<E>) {
        let pairs = self.parity.iter().zip(self.parity_of(word, scratch));
        out.iter_mut()
            .zip(pairs)
            .for_each(|(out, (&at, &right))| *out = self.kernels.difference(word[at], right));
    }
}

/// No functions span the subcode, so its generator matrix is the systematic one.
impl<E: Element> Encode<E> for SubfieldCode<E> {
    fn evaluate(&self, message: &[E], word: &mut [E], scratch: &mut Scratch<E>) {
        self.message.iter().zip(message).for_each(|(&at, &symbol)| word[at] = symbol);
        self.complete(word, scratch);
    }

    fn interpolate(&self, word: &[E], message: &mut [E]) {
        message.iter_mut().zip(&self.message).for_each(|(symbol, &at)| *symbol = word[at]);
    }

    fn parity_positions(&self) -> &[usize] {
        &self.parity
    }

    fn complete(&self, word: &mut [E], scratch: &mut Scratch<E>) {
        let parity = self.parity_of(word, scratch);
        self.parity.iter().zip(parity).for_each(|(&at, &symbol)| word[at] = symbol);
    }
}
