//! Hard decoding in one call on a code.

use alloc::{vec, vec::Vec};

use super::counts;
use crate::{Code, Corrector, Decoder, Error, SideInfo, Symbol};

/// Hard decoding in one call. Each call makes its work space anew, so for many words keep a
/// [`Corrector`].
impl Code {
    /// The systematic message of the one codeword within the radius of a word of n symbols. It
    /// fails if there is no such codeword.
    pub fn decode<S: Symbol>(&self, word: &[S]) -> Result<Vec<S>, Error> {
        self.decode_with_erasures(word, &[])
    }

    /// Decodes as [`decode`](Self::decode) does, but takes the symbols at the positions `erasures`
    /// as unknown. It succeeds if 2 × errors + erasures is at most
    /// [`max_erasures`](Self::max_erasures).
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// let code: Code = "hermitian:q=2,G=3Q".parse()?;
    /// assert_eq!(code.decode_with_erasures(&[0, 0, 0, 0, 1, 0, 0, 1], &[0, 1, 2, 3])?, [1, 0, 2]);
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn decode_with_erasures<S: Symbol>(
        &self,
        word: &[S],
        erasures: &[usize],
    ) -> Result<Vec<S>, Error> {
        let mut message = vec![S::default(); self.k()];
        Corrector::for_one_call(self).decode(word, erasures, &mut message).map(|()| message)
    }

    /// Corrects a [batch](Corrector::correct_batch) in place. For each word it gives the number of
    /// symbols changed, or `None` if the word cannot be decoded and was left as it was.
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// let code: Code = "hermitian:q=2,G=3Q".parse()?;
    /// let mut words = code.encode_batch(&[1u8, 2, 3, 0, 1, 0])?;
    /// words[9] ^= 1;
    /// assert_eq!(code.correct_batch(&mut words)?, [Some(0), Some(1)]);
    /// assert_eq!(code.messages(&words)?, [1, 2, 3, 0, 1, 0]);
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn correct_batch<S: Symbol>(&self, words: &mut [S]) -> Result<Vec<Option<usize>>, Error> {
        Corrector::for_one_call(self).correct_batch(words, SideInfo::None).map(counts)
    }

    /// As [`correct_batch`](Self::correct_batch), with a flag for each symbol that says
    /// whether it is erased.
    pub fn correct_batch_with_erasures<S: Symbol>(
        &self,
        words: &mut [S],
        erased: &[bool],
    ) -> Result<Vec<Option<usize>>, Error> {
        Corrector::for_one_call(self)
            .correct_batch(words, SideInfo::ErasureFlags(erased))
            .map(counts)
    }

    /// A reusable hard decoder.
    pub fn decoder(&self) -> Decoder {
        Decoder::new(self, Default::default()).expect("the fast decoder suits every code")
    }
}
