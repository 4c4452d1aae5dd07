//! A code, on flat arrays. Each is copied before any work on it begins.

use agcodes::{Certainty, DecoderKind, Encoding, Error};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use crate::{
    batch::{Batch, Reports, SoftInput, Verdicts},
    runtime::{computed, detached, value_error},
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

/// For each word the number of corrections, or −1 for a failure; and then some symbols for each.
type Decoded<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyAny>);

fn decoded<S: numpy::Element>(
    py: Python<'_>,
    (reports, symbols): (Reports, Vec<S>),
) -> Decoded<'_> {
    let counts = reports.into_iter().map(|report| report.map_or(-1, |count| count as i64));
    (counts.collect::<Vec<_>>().into_pyarray(py), symbols.into_pyarray(py).into_any())
}

/// The same, and for each word whether its answer is proven.
type Judged<'py> = (Decoded<'py>, Bound<'py, PyArray1<bool>>);

fn judged<S: numpy::Element>(
    py: Python<'_>,
    (verdicts, symbols): (Verdicts, Vec<S>),
) -> Judged<'_> {
    let proven = verdicts.iter().map(|verdict| matches!(verdict, Some((_, Certainty::Proven))));
    let reports = verdicts.iter().map(|verdict| verdict.map(|(count, _)| count));
    (decoded(py, (reports.collect(), symbols)), proven.collect::<Vec<_>>().into_pyarray(py))
}

/// Bytes, because NumPy's booleans may hold any value and Rust's may not.
fn flags(erased: Option<PyReadonlyArray1<u8>>) -> PyResult<Vec<u8>> {
    erased.map_or(Ok(Vec::new()), |erased| Ok(erased.as_slice()?.to_vec()))
}

fn encoding(systematic: bool) -> Encoding {
    if systematic { Encoding::Systematic } else { Encoding::Evaluation }
}

fn kind(fast: bool) -> DecoderKind {
    if fast { DecoderKind::Fast } else { DecoderKind::Matrix }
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

    /// Gives the codewords.
    fn correct<'py>(
        &self,
        py: Python<'py>,
        words: Symbols,
        erased: Option<PyReadonlyArray1<u8>>,
        fast: bool,
    ) -> PyResult<Decoded<'py>> {
        let erased = flags(erased)?;
        with_copy!(words, mut words => {
            let work = move |batch: Batch| Ok((batch.correct(&mut words, &erased, kind(fast))?, words));
            Ok(decoded(py, self.run(py, work)?))
        })
    }

    /// `correct`, then `messages`, with one hand-over to the pool: each costs as much as many
    /// words.
    fn decode<'py>(
        &self,
        py: Python<'py>,
        words: Symbols,
        erased: Option<PyReadonlyArray1<u8>>,
        fast: bool,
        systematic: bool,
    ) -> PyResult<Decoded<'py>> {
        let erased = flags(erased)?;
        with_copy!(words, mut words => {
            let work = move |batch: Batch| {
                let reports = batch.correct(&mut words, &erased, kind(fast))?;
                Ok((reports, batch.messages(&words, encoding(systematic))?))
            };
            Ok(decoded(py, self.run(py, work)?))
        })
    }

    fn fill<'py>(
        &self,
        py: Python<'py>,
        words: Symbols,
        erased: Option<PyReadonlyArray1<u8>>,
    ) -> PyResult<Decoded<'py>> {
        let erased = flags(erased)?;
        with_copy!(words, mut words => {
            let work = move |batch: Batch| Ok((batch.fill(&mut words, &erased)?, words));
            Ok(decoded(py, self.run(py, work)?))
        })
    }

    fn correct_bursts<'py>(
        &self,
        py: Python<'py>,
        words: Symbols,
        erased: Option<PyReadonlyArray1<u8>>,
    ) -> PyResult<Judged<'py>> {
        let erased = flags(erased)?;
        with_copy!(words, mut words => {
            let work = move |batch: Batch| Ok((batch.correct_bursts(&mut words, &erased)?, words));
            Ok(judged(py, self.run(py, work)?))
        })
    }

    /// Gives the length of each word's list, and the codewords of all lists.
    fn list_decode<'py>(
        &self,
        py: Python<'py>,
        words: Symbols,
        erased: Option<PyReadonlyArray1<u8>>,
        errors: usize,
    ) -> PyResult<Decoded<'py>> {
        let erased = flags(erased)?;
        with_copy!(words, words => {
            Ok(decoded(py, self.run(py, move |batch| batch.list(&words, &erased, errors))?))
        })
    }

    fn correct_soft<'py>(
        &self,
        py: Python<'py>,
        words: Symbols,
        evidence: PyReadonlyArray1<f32>,
        from_llrs: bool,
        strategy: &str,
    ) -> PyResult<Judged<'py>> {
        let input = if from_llrs { SoftInput::Llrs } else { SoftInput::Reliabilities };
        let strategy = strategy.parse().map_err(value_error)?;
        let evidence = evidence.as_slice()?.to_vec();
        with_copy!(words, mut words => {
            let work = move |batch: Batch| {
                Ok((batch.correct_soft(&mut words, &evidence, input, strategy)?, words))
            };
            Ok(judged(py, self.run(py, work)?))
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
