//! A code, on flat arrays. Each is copied before any work on it begins.

use agcodes::{DecoderKind, Encoding, Error, Strategy};
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use crate::{
    batch::Batch,
    outcomes::{self, Outcomes},
    runtime::{computed, detached, value_error},
    side_info,
};

#[pyclass(frozen, module = "agcodes._native")]
pub struct Code(pub agcodes::Code);

#[derive(FromPyObject)]
enum Symbols<'py> {
    Narrow(PyReadonlyArray1<'py, u8>),
    Wide(PyReadonlyArray1<'py, u16>),
}

/// Evaluates the body on a copy of the symbols, whichever their type.
macro_rules! with_copy {
    ($symbols:expr, $copy:pat => $body:expr) => {
        match $symbols {
            Symbols::Narrow(array) => {
                let $copy = array.as_slice()?.to_vec();
                $body
            }
            Symbols::Wide(array) => {
                let $copy = array.as_slice()?.to_vec();
                $body
            }
        }
    };
}

/// The outcomes of some words, and symbols for each of them.
type Decoded<'py> = (outcomes::Arrays<'py>, Bound<'py, PyAny>);

fn encoding(systematic: bool) -> Encoding {
    if systematic { Encoding::Systematic } else { Encoding::Evaluation }
}

/// Reads a strategy's name, and whether it is to run on the fast decoder.
fn strategy_and_kind((name, fast): (String, bool)) -> PyResult<(Strategy, DecoderKind)> {
    let kind = if fast { DecoderKind::Fast } else { DecoderKind::Matrix };
    Ok((name.parse().map_err(value_error)?, kind))
}

impl Code {
    fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(Batch) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let code = self.0.clone();
        detached(py, move |stop| work(Batch { code: &code, stop }))
    }

    fn ask<T: Send + 'static>(&self, py: Python, question: fn(&agcodes::Code) -> T) -> PyResult<T> {
        let code = self.0.clone();
        computed(py, move || question(&code))
    }
}

#[pymethods]
impl Code {
    #[new]
    fn new(py: Python, name: String) -> PyResult<Self> {
        detached(py, move |_| name.parse().map(Self))
    }

    fn parameters(&self) -> (String, usize, usize, usize, usize, Option<usize>, Vec<u16>, String) {
        let code = &self.0;
        let field = self.0.field();
        let genus = code.curve().map(|curve| curve.genus());
        (
            code.to_string(),
            field.order(),
            code.n(),
            code.k(),
            code.radius(),
            genus,
            field.modulus().to_vec(),
            code.backend().to_string(),
        )
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn max_erasures(&self) -> usize {
        self.0.max_erasures()
    }

    fn max_burst(&self, py: Python) -> PyResult<usize> {
        self.ask(py, agcodes::Code::max_burst)
    }

    fn list_radius(&self, py: Python) -> PyResult<usize> {
        self.ask(py, agcodes::Code::list_radius)
    }

    fn list_radius_with(
        &self,
        py: Python,
        multiplicity: usize,
        list_size: usize,
    ) -> PyResult<Option<usize>> {
        self.run(py, move |Batch { code, .. }| code.list_radius_with(multiplicity, list_size))
    }

    fn equation(&self) -> Option<&str> {
        self.0.curve().map(|curve| curve.equation_as_read().unwrap_or(curve.equation()))
    }

    fn distance(&self, py: Python) -> PyResult<usize> {
        self.ask(py, agcodes::Code::distance)
    }

    fn message_positions(&self, py: Python) -> PyResult<Vec<usize>> {
        self.ask(py, |code| code.message_positions().to_vec())
    }

    fn points(&self) -> Vec<Vec<u16>> {
        self.0.points().iter().map(|point| point.coordinates().to_vec()).collect()
    }

    fn places(&self) -> Vec<String> {
        self.0.points().iter().map(agcodes::Point::name).collect()
    }

    fn basis(&self, py: Python) -> PyResult<Vec<String>> {
        self.ask(py, |code| code.basis().iter().map(ToString::to_string).collect())
    }

    fn matrix<'py>(&self, py: Python<'py>, generator: bool) -> PyResult<Bound<'py, PyArray2<u16>>> {
        let matrix = self.run(py, move |Batch { code, .. }| {
            if generator { code.generator_matrix() } else { code.parity_check_matrix() }
        })?;
        Ok(matrix.into_pyarray(py))
    }

    fn bounds(&self, py: Python) -> PyResult<String> {
        self.ask(py, |code| agcodes_records::bounds(code).to_string())
    }

    fn trace(&self, py: Python, word: Vec<u16>, erasures: Vec<usize>) -> PyResult<String> {
        self.run(py, move |Batch { code, .. }| {
            code.trace(&word, &erasures).map(|trace| agcodes_records::trace(&trace).to_string())
        })
    }

    /// The code as HTML.
    fn page(&self, py: Python) -> PyResult<String> {
        self.ask(py, agcodes_lesson::code_page)
    }

    /// A word's trace as HTML.
    fn trace_page(&self, py: Python, word: Vec<u16>, erasures: Vec<usize>) -> PyResult<String> {
        self.run(py, move |Batch { code, .. }| {
            agcodes_lesson::Lesson::of_word(code, &word, &erasures).map(|lesson| lesson.page())
        })
    }

    fn encode<'py>(
        &self,
        py: Python<'py>,
        messages: Symbols,
        count: usize,
        systematic: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        with_copy!(messages, messages => {
            let words = self.run(py, move |batch| batch.encode(&messages, count, encoding(systematic)))?;
            Ok(words.into_pyarray(py).into_any())
        })
    }

    fn messages<'py>(
        &self,
        py: Python<'py>,
        codewords: Symbols,
        systematic: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        with_copy!(codewords, words => {
            let messages = self.run(py, move |batch| batch.messages(&words, encoding(systematic)))?;
            Ok(messages.into_pyarray(py).into_any())
        })
    }

    /// Corrects a batch, and gives its outcomes and its codewords. If `messages` says whether the
    /// encoding is systematic, it gives the messages in place of the codewords. That saves a second
    /// hand-over to the pool, which costs as much as many words.
    fn correct<'py>(
        &self,
        py: Python<'py>,
        words: Symbols,
        side_info: side_info::Arrays,
        method: (String, bool),
        messages: Option<bool>,
    ) -> PyResult<Decoded<'py>> {
        let (strategy, kind) = strategy_and_kind(method)?;
        with_copy!(words, mut words => {
            let side_info = side_info.copy()?;
            let (outcomes, symbols) = self.run(py, move |batch| {
                let mut corrector = batch.corrector(strategy, kind)?;
                let (mut outcomes, erased) = (Outcomes::default(), side_info.erased.as_deref());
                let results = corrector.correct_batch(&mut words, side_info.borrow())?;
                for (index, result) in results.into_iter().enumerate() {
                    match result {
                        Ok(outcome) => outcomes.push(outcome),
                        Err(refusal) => outcomes.push_refusal(refusal, &corrector, (index, erased)),
                    }
                }
                match messages {
                    Some(systematic) => Ok((outcomes, batch.messages(&words, encoding(systematic))?)),
                    None => Ok((outcomes, words)),
                }
            })?;
            Ok((outcomes.into_arrays(py), symbols.into_pyarray(py).into_any()))
        })
    }

    /// Lists the codewords of each word of a batch. It gives the length of each list, or `None` for a
    /// word that was refused. Then follow an outcome for each codeword or refused word, and the
    /// codewords.
    fn candidates<'py>(
        &self,
        py: Python<'py>,
        words: Symbols,
        side_info: side_info::Arrays,
        method: (String, bool),
    ) -> PyResult<(Vec<Option<usize>>, Decoded<'py>)> {
        let (strategy, kind) = strategy_and_kind(method)?;
        with_copy!(words, words => {
            let side_info = side_info.copy()?;
            let (lengths, outcomes, symbols) = self.run(py, move |batch| {
                let mut corrector = batch.corrector(strategy, kind)?;
                let (mut outcomes, erased) = (Outcomes::default(), side_info.erased.as_deref());
                let lists = corrector.list_batch(&words, side_info.borrow())?;
                let lengths: Vec<_> = lists.iter().map(|list| list.as_ref().ok().map(Vec::len)).collect();
                let mut symbols = Vec::new();
                for (index, list) in lists.into_iter().enumerate() {
                    match list {
                        Ok(list) => list.into_iter().for_each(|(codeword, outcome)| {
                            outcomes.push(outcome);
                            symbols.extend(codeword);
                        }),
                        Err(refusal) => outcomes.push_refusal(refusal, &corrector, (index, erased)),
                    }
                }
                Ok((lengths, outcomes, symbols))
            })?;
            Ok((lengths, (outcomes.into_arrays(py), symbols.into_pyarray(py).into_any())))
        })
    }

    /// Subtracts `codewords` from `words` in the field.
    fn subtract(
        &self,
        mut words: PyReadwriteArray1<u16>,
        codewords: PyReadonlyArray1<u16>,
    ) -> PyResult<()> {
        let pairs = words.as_slice_mut()?.iter_mut().zip(codewords.as_slice()?);
        pairs.for_each(|(received, &sent)| *received = self.0.field().sub(*received, sent));
        Ok(())
    }
}
