//! The matrix decoder's rounds on one word.

use alloc::{
    string::{String, ToString},
    vec,
    vec::Vec,
};

use agcodes_codes::{AnyCode, Role, cut::Fate};
use agcodes_decode::{DecoderKind, Task, Trace, internal::TraceInternals, matrix::MatrixDecoder};
use agcodes_gf::{Symbol, kernels::Element};

use super::{Decoder, space::DecoderSpace};
use crate::{Code, Error, engine::either};

const MAX_TRACE_LENGTH: usize = 512;

/// Voting, round by round.
impl Code {
    /// Runs the matrix decoder through every vote on a word, and records what it does.
    /// The code's length may be up to 512. A shortened or punctured code is traced as the
    /// code that it was cut from. A subfield subcode and a code with no rational place to spare
    /// take no votes of their own, and are refused.
    ///
    /// ```
    /// # use agcodes_core::Code;
    /// let code: Code = "hermitian:q=2,G=3Q".parse()?;
    /// let trace = code.trace(&[0, 0, 2, 1, 1, 0, 0, 1], &[])?;
    /// let first = &trace.rounds()[0];
    /// assert_eq!((first.unknown(), first.candidates()[0].pair(), first.result()), (6, (3, 3), Some(2)));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn trace<S: Symbol>(&self, word: &[S], erasures: &[usize]) -> Result<Trace, Error> {
        self.trace_against(word, erasures, None)
    }
}

/// What the pictures of a trace need besides the trace.
#[easy_ext::ext(CodeTracing)]
pub impl Code {
    /// The same, with the true syndromes if it is given the codeword that was sent.
    fn trace_against<S: Symbol>(
        &self,
        word: &[S],
        erasures: &[usize],
        sent: Option<&[S]>,
    ) -> Result<Trace, Error> {
        self.check_traceable()?;
        either!(Decoder::unchecked(self, DecoderKind::Matrix).space, mut space => {
            space.trace(self, word, erasures, sent)
        })
    }

    /// Fails as a trace of any word would.
    fn check_traceable(&self) -> Result<(), Error> {
        self.refuse_if_derived("a trace")?;
        Ok(self.limit_parent("the length for a trace", MAX_TRACE_LENGTH).map(drop)?)
    }
}

impl<E: Element> DecoderSpace<E> {
    fn trace<S: Symbol>(
        &mut self,
        code: &Code,
        word: &[S],
        erasures: &[usize],
        sent: Option<&[S]>,
    ) -> Result<Trace, Error> {
        let mut truth = None;
        if let Some(sent) = sent {
            // Decoding it supplies any punctured symbols.
            let loaded = self.decode(code, sent, &[])?;
            truth = Some(self.codeword(loaded).to_vec());
        }
        let (erased, loaded) = self.load(code, word, erasures)?;
        let received = loaded.or(&self.word);
        for (symbol, received) in truth.iter_mut().flatten().zip(received) {
            *symbol = E::new(code.field().sub(received.get(), symbol.get()));
        }
        let max_errors = code.max_erasures().saturating_sub(erased) / 2;
        let task = Task { word: received, erasures: &self.erasures, max_errors };
        let parent = self.engine.code.chain();
        let mut trace = MatrixDecoder::new(parent).trace(parent, task, truth.as_deref());

        let extras = trace.extras_mut();
        extras.row_names = names(&self.engine.code, Role::Row);
        extras.column_names = names(&self.engine.code, Role::Column);
        if code.is_cut() {
            let own = |&zero: &usize| match code.positions().fates[zero] {
                Fate::Kept(position) => Some(position as usize),
                Fate::Shortened | Fate::Punctured => None,
            };
            extras.zeros = extras.zeros.iter().filter_map(own).collect();
        }
        // The parent may have an answer that the cut code or the erasures rule out.
        Ok(if self.decode(code, word, erasures).is_ok() { trace } else { trace.without_error() })
    }
}

/// The functions of the code's own ordered basis, for as long as they are the rows, or the columns.
fn names<E: Element>(code: &AnyCode<E>, role: Role) -> Vec<String> {
    let (basis, [segment]) = (code.ordered(), code.chain().segments()) else { return Vec::new() };
    let (mut own, mut theirs) = (vec![E::ZERO; code.length()], vec![E::ZERO; code.length()]);
    let name = |index: usize| {
        basis.basis_vector(index, &mut own);
        segment.vector(role, index, &mut theirs);
        basis.function(index).filter(|_| own == theirs).map(|function| function.to_string())
    };
    (0..code.length()).map_while(name).collect()
}
