//! Traces of the matrix decoder on one word. A trace has a *round* for each vote on an unknown
//! syndrome.

use alloc::{
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};

use agcodes_codes::{AnyCode, Role, cut::Fate};
use agcodes_decode::{DecoderKind, Task, Trace, internal::TraceInternals, matrix::MatrixDecoder};
use agcodes_gf::{Symbol, kernels::Element};

use crate::{
    BuildError, Code, Corrector, Error, Strategy,
    corrector::{EngineElement, Word},
    engine::{Engine, either},
    internal::{BuildErrorInternals, CodeInternals, ErrorInternals},
};

const MAX_TRACE_LENGTH: usize = 512;

/// Traces of the votes on a word's unknown syndromes.
impl Code {
    /// Runs the matrix decoder through every vote on a word, and records what it does. A word past
    /// the radius gets a trace too, with no error vector. A shortened or punctured code is traced
    /// as the code that it was made from, whose length may be up to 512. A subfield subcode, and a
    /// code with a position at every rational place, have no votes of their own and are refused.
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
    /// Traces a word as `Code::trace` does. If `sent` gives the codeword that was sent, the trace
    /// also has the true values of the unknown syndromes.
    fn trace_against<S: Symbol>(
        &self,
        word: &[S],
        erasures: &[usize],
        sent: Option<&[S]>,
    ) -> Result<Trace, Error> {
        self.check_traceable()?;
        let mut tracer = Tracer { sent: None, trace: None };
        let mut corrector = Corrector::with_kind(self, Strategy::HARD, DecoderKind::Matrix)?;
        if let Some(sent) = sent {
            corrector.visit(sent, &[], &mut |sent| tracer.take_sent(sent))?;
            tracer.sent.as_ref().ok_or_else(|| Error::undecodable(self, 0))?;
        }
        corrector.visit(word, erasures, &mut |word| tracer.take_received(word))?;
        Ok(tracer.trace.expect("the word was visited"))
    }

    /// Returns an error if the code cannot be traced: if it is a subfield subcode or an extended
    /// code, or is longer than 512 before shortening and puncturing.
    fn check_traceable(&self) -> Result<(), Error> {
        self.refuse_if_derived("a trace")?;
        Ok(self.limit_parent("the length for a trace", MAX_TRACE_LENGTH).map(drop)?)
    }
}

/// Limits of the calls that show the syndrome matrix.
impl Code {
    /// Refuses a subfield subcode or an extended code. Those are decoded in other codes, so they
    /// have no votes and no syndrome matrix of their own to show.
    pub(crate) fn refuse_if_derived(&self, wanted: &str) -> Result<(), BuildError> {
        if either!(&self.0.engine, engine => engine.code.source().is_none()) {
            return Ok(());
        }
        let remedy = match self.0.recipe.subfield {
            Some(_) => "take the code over the whole field",
            None => "name a rational place in G, if only with the coefficient 0",
        };
        let expected = format!("a code that takes its own votes, for {wanted}: {remedy}");
        Err(BuildError::invalid("code", self, expected))
    }

    /// Returns the code's length before shortening and puncturing, or an error if that exceeds
    /// `limit`. `what` names the length in the error's message.
    pub(crate) fn limit_parent(
        &self,
        what: &'static str,
        limit: usize,
    ) -> Result<usize, BuildError> {
        BuildError::limit(what, Some(self.parent_length()), limit)
    }
}

/// The part of tracing that does not depend on the caller's type of symbol.
struct Tracer {
    /// The parent's codeword that was sent, if that is known.
    sent: Option<Vec<u16>>,
    trace: Option<Trace>,
}

impl Tracer {
    fn take_sent(&mut self, word: &mut Word) {
        /// Returns the parent's codeword for the codeword that was sent. Decoding supplies any
        /// punctured symbols, and gives `None` if the word is past the radius.
        fn complete<E: EngineElement>(_: &Engine<E>, word: &mut Word) -> Option<Vec<u16>> {
            let mut word = word.in_parent::<E>();
            word.decode_within_radius().then(|| word.codeword().into_iter().map(E::get).collect())
        }
        self.sent = either!(&word.code.0.engine, engine => complete(engine, word));
    }

    fn take_received(&mut self, word: &mut Word) {
        let sent = self.sent.as_deref();
        self.trace = Some(either!(&word.code.0.engine, engine => trace(engine, word, sent)));
    }
}

fn trace<E: EngineElement>(engine: &Engine<E>, word: &mut Word, sent: Option<&[u16]>) -> Trace {
    let mut word = word.in_parent::<E>();
    let code = word.code;
    let true_error = sent.map(|sent| {
        let error = |(received, &sent): (&E, _)| E::new(code.field().sub(received.get(), sent));
        word.symbols.iter().zip(sent).map(error).collect::<Vec<_>>()
    });
    let max_errors = word.radius().unwrap_or(0);
    let task = Task { word: word.symbols, erasures: word.erasures, max_errors };
    let parent = engine.code.chain();
    let mut trace = MatrixDecoder::new(parent).trace(parent, task, true_error.as_deref());

    let extras = trace.extras_mut();
    extras.row_names = names(&engine.code, Role::Row);
    extras.column_names = names(&engine.code, Role::Column);
    if code.is_cut() {
        let own = |&zero: &usize| match code.positions().fates[zero] {
            Fate::Kept(position) => Some(position as usize),
            Fate::Shortened | Fate::Punctured => None,
        };
        extras.zeros = extras.zeros.iter().filter_map(own).collect();
    }
    // The trace may show an error vector that is no answer for this code, because it changes a
    // shortened symbol or the word has too many erasures. The hard decoder checks both.
    if word.decode_within_radius() { trace } else { trace.without_error() }
}

/// The names of the first rows, or columns, of the syndrome matrix. The list ends at the first one
/// that is not a function of the code's own ordered basis.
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
