//! What the receiver knows about a word besides its symbols, and the checks on that information.

use alloc::string::ToString;

use agcodes_gf::Field;

use crate::{Error, internal::ErrorInternals};

/// What the receiver knows about a word besides its symbols: erasures, or soft values. Every
/// [`Strategy`](crate::Strategy) takes every kind.
///
/// In a batch the slices cover all its words, end to end, and erased positions count from the start
/// of the batch. In a packet the slices count bytes in place of symbols, and there are 8 LLRs for
/// each byte.
///
/// - A strategy for hard decisions finds its codewords without the soft values. The soft values
///   then rank those codewords, and decide whether the best is proven. Filling also takes the
///   symbols of reliability 0 as erased.
/// - A strategy for soft decisions that gets no soft values tries the hard decoder first. If that
///   fails, it searches with all symbols that are not erased taken as equally reliable.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum SideInfo<'a, S> {
    /// Hard decisions alone.
    None,
    /// The positions of the symbols that are erased, which means known to be unreliable. Positions
    /// may repeat and come in any order. The word may hold anything at them, and a value outside
    /// the field counts as a received 0.
    Erasures(&'a [usize]),
    /// A flag for each symbol, which is true if the symbol is erased.
    ErasureFlags(&'a [bool]),
    /// How reliable each symbol is: 0 for a guess, or more, on any scale. Infinity counts as the
    /// largest finite value.
    ///
    /// With αᵢ the reliabilities divided by the largest, the codeword that meets [Forney's
    /// condition](crate::Strategy::GMD) wins, and otherwise the candidate with the least Σ(1 + αᵢ)
    /// over the symbols that it changes (Σαᵢ over GF(2)).
    Reliabilities(&'a [f32]),
    /// Two slices: the second most likely value of each symbol, and the symbols' reliabilities.
    /// Chase tries those second values. With αᵢ as for [`Reliabilities`](Self::Reliabilities),
    /// changing a symbol to its second value costs αᵢ, and any other change costs 1 + αᵢ.
    RunnersUp(&'a [S], &'a [f32]),
    /// Over GF(2^m), the log-likelihood ratio of each of the n × m bits. The signs are the hard
    /// decisions, so the word that is passed with them only receives the result.
    ///
    /// An LLR is ln(P(0) / P(1)): **positive means 0**. Each symbol's **most significant bit comes
    /// first**. The scale does not matter, and infinities are allowed.
    Llrs(&'a [f32]),
}

impl<'a, S> SideInfo<'a, S> {
    /// The same side information, with any runners-up converted by `convert`.
    pub(super) fn with_runners_up<T>(
        self,
        convert: impl FnOnce(&[S]) -> Result<&'a [T], Error>,
    ) -> Result<SideInfo<'a, T>, Error> {
        Ok(match self {
            Self::None => SideInfo::None,
            Self::Erasures(positions) => SideInfo::Erasures(positions),
            Self::ErasureFlags(flags) => SideInfo::ErasureFlags(flags),
            Self::Reliabilities(values) => SideInfo::Reliabilities(values),
            Self::RunnersUp(symbols, values) => SideInfo::RunnersUp(convert(symbols)?, values),
            Self::Llrs(llrs) => SideInfo::Llrs(llrs),
        })
    }

    /// The side information for the word at `index` in a batch, whose words have n symbols of
    /// `bits` bits. This panics if the batch's erasures are given as positions and not as flags.
    pub(super) fn of_word(self, index: usize, n: usize, bits: usize) -> Self {
        let symbols = index * n..(index + 1) * n;
        match self {
            Self::None => Self::None,
            Self::Erasures(_) => unreachable!("the batch driver turns positions into flags"),
            Self::ErasureFlags(flags) => Self::ErasureFlags(&flags[symbols]),
            Self::Reliabilities(values) => Self::Reliabilities(&values[symbols]),
            Self::RunnersUp(second, values) => {
                Self::RunnersUp(&second[symbols.clone()], &values[symbols])
            }
            Self::Llrs(llrs) => Self::Llrs(&llrs[symbols.start * bits..symbols.end * bits]),
        }
    }
}

/// The check that words and packets share.
#[easy_ext::ext(SideInfoInternals)]
pub impl<S> SideInfo<'_, S> {
    /// Checks the side information for `len` symbols in all, of `bits` bits each: its lengths, that
    /// erased positions are below `len`, that no soft value is NaN, and that no reliability is
    /// negative. The values of runners-up are not checked. `n` is the length of one word, with
    /// which an error message says where in a batch a bad value lies.
    fn check(&self, len: usize, n: usize, bits: usize) -> Result<(), Error> {
        match *self {
            Self::None => Ok(()),
            Self::Erasures(positions) => check_positions(positions, len),
            Self::ErasureFlags(flags) => {
                Error::check_length("list of erasure flags", len, flags.len())
            }
            Self::Reliabilities(values) => check_reliabilities(values, len, n),
            Self::RunnersUp(runners_up, values) => {
                check_reliabilities(values, len, n)?;
                Error::check_length("list of runners-up", len, runners_up.len())
            }
            Self::Llrs(llrs) => check_llrs(llrs, len, n, bits),
        }
    }
}

/// Refuses LLRs for a field whose symbols are not made of bits.
pub(super) fn check_has_bits(field: &Field) -> Result<(), Error> {
    match field.characteristic() {
        2 => Ok(()),
        _ => Err(Error::LlrField { field: field.clone() }),
    }
}

fn check_positions(positions: &[usize], n: usize) -> Result<(), Error> {
    match positions.iter().find(|&&position| position >= n) {
        Some(&position) => Err(Error::Position { position, n }),
        None => Ok(()),
    }
}

fn check_reliabilities(values: &[f32], len: usize, each: usize) -> Result<(), Error> {
    Error::check_length("list of reliabilities", len, values.len())?;
    match values.iter().position(|&value| value.is_nan() || value < 0.0) {
        Some(position) => {
            Err(Error::Reliability { position, each, found: values[position].to_string() })
        }
        None => Ok(()),
    }
}

fn check_llrs(llrs: &[f32], len: usize, n: usize, bits: usize) -> Result<(), Error> {
    Error::check_llr_count(len, bits, llrs.len())?;
    match llrs.iter().position(|llr| llr.is_nan()) {
        Some(position) => Err(Error::Llr { position, each: n * bits }),
        None => Ok(()),
    }
}
