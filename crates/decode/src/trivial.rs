//! Decoders for the two kinds of code that need no search: codes of dimension 0, and codes that
//! correct nothing.

use agcodes_codes::{Encode, Scratch};
use agcodes_gf::kernels::{Buffer, Element};

use crate::{Errors, Task};

/// Decodes in a code whose only codeword is 0, so that the word is its own error. Appends that
/// error to `errors`, and returns whether the task allows it.
pub fn distance_to_zero<E: Element>(task: Task<E>, errors: &mut Errors<E>) -> bool {
    errors.extend(task.word.iter().copied().enumerate().filter(|&(_, symbol)| symbol != E::ZERO));
    task.allows(errors)
}

/// Work space for testing whether a word is a codeword, by encoding its message again.
pub struct Reencoder<E> {
    word: Buffer<E>,
    scratch: Scratch<E>,
}

impl<E: Element> Reencoder<E> {
    pub fn new(code: &dyn Encode<E>) -> Self {
        Self { word: Buffer::new(code.length()), scratch: Scratch::default() }
    }

    /// Whether the word's parity symbols are those of its message. The task's erasures must be
    /// exactly the punctured symbols, which are the last parity positions and are not compared.
    pub fn matches(&mut self, code: &dyn Encode<E>, task: Task<E>) -> bool {
        let parity = code.parity_positions();
        self.word.copy_from_slice(task.word);
        parity.iter().for_each(|&position| self.word[position] = E::ZERO);
        code.complete(&mut self.word, &mut self.scratch);
        let sent = &parity[..parity.len() - task.erasures.len()];
        sent.iter().all(|&position| self.word[position] == task.word[position])
    }
}
