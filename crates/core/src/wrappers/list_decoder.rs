//! The shorthand for list decoding.

use alloc::vec::Vec;
use core::fmt;

use super::flags;
use crate::{
    Code, Corrector, Error, Outcome, SideInfo, Strategy, Symbol, strategies::list_parameters,
};

/// A shorthand for [`Corrector::list`] with [`Strategy::list`] on hard decisions. It finds every
/// codeword within some number of errors of a word.
///
/// ```
/// # use agcodes_core::{Code, ListDecoder};
/// let code: Code = "hermitian:q=4,k=10".parse()?;
/// let sent = code.encode(&[7u8; 10])?;
/// let mut word = sent.clone();
/// (0..28).for_each(|index| word[index * 9 % 64] ^= 1 + index as u8 % 15);
/// assert_eq!(code.radius(), 24);
/// assert_eq!(ListDecoder::new(&code, 28)?.decode(&word, &[])?, [sent]);
/// # Ok::<(), agcodes_core::Error>(())
/// ```
#[derive(Clone)]
pub struct ListDecoder {
    corrector: Corrector,
    errors: usize,
}

impl ListDecoder {
    /// A decoder that lists the codewords within `errors` errors. It fails if `errors` is above the
    /// code's [`list_radius`](Code::list_radius), and the error gives that figure.
    pub fn new(code: &Code, errors: usize) -> Result<Self, Error> {
        Ok(Self { corrector: Corrector::new(code, Strategy::list(errors))?, errors })
    }

    /// The code being decoded.
    pub fn code(&self) -> &Code {
        self.corrector.code()
    }

    /// The most symbols in which a listed codeword differs from the word, erasures aside.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// The multiplicity s and the list size l that correct [`errors`](Self::errors) errors with the
    /// least work, in a word with no erasures. No list is longer than l. This is `None` if `errors`
    /// is at most the radius, since the hard decoder then finds the only codeword.
    pub fn parameters(&self) -> Option<(usize, usize)> {
        list_parameters(self.code(), self.errors)
    }

    /// The codewords within [`errors`](Self::errors) of a word: the nearest first, and equally near
    /// ones in lexicographic order. The list is empty if there is none. A word with too many
    /// `erasures` is [`Undecodable`](Error::Undecodable).
    pub fn decode<S: Symbol>(
        &mut self,
        word: &[S],
        erasures: &[usize],
    ) -> Result<Vec<Vec<S>>, Error> {
        self.corrector.list(word, SideInfo::Erasures(erasures)).map(codewords)
    }

    /// The list of each word of a [batch](Corrector::list_batch). `erased` is empty or has a flag
    /// for each symbol. A word with too many erasures gets `None`.
    pub fn decode_batch<S: Symbol>(
        &mut self,
        words: &[S],
        erased: &[bool],
    ) -> Result<Vec<Option<Vec<Vec<S>>>>, Error> {
        let lists = self.corrector.list_batch(words, flags(erased))?;
        Ok(lists.into_iter().map(|list| list.ok().map(codewords)).collect())
    }
}

fn codewords<S>(list: Vec<(Vec<S>, Outcome)>) -> Vec<Vec<S>> {
    list.into_iter().map(|(codeword, _)| codeword).collect()
}

impl fmt::Debug for ListDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ListDecoder({}, {} errors)", self.code(), self.errors())
    }
}
