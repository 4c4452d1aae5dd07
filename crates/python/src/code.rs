//! A code, on batches of words that lie end to end.

use agcodes::{Decoder, DecoderKind, Encoder, Encoding, Error, Symbol, soft::SoftDecoder};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::runtime::{detached, value_error};

#[pyclass(frozen, module = "agcodes._native")]
pub struct Code(pub agcodes::Code);

#[derive(FromPyObject)]
enum Symbols<'py> {
    Narrow(PyReadonlyArray1<'py, u8>),
    Wide(PyReadonlyArray1<'py, u16>),
}

#[derive(FromPyObject)]
enum SymbolsMut<'py> {
    Narrow(PyReadwriteArray1<'py, u8>),
    Wide(PyReadwriteArray1<'py, u16>),
}

/// Evaluates the body on the array, whichever its type.
macro_rules! with_array {
    ($kind:ident, $value:expr, $array:pat => $body:expr) => {
        match $value {
            $kind::Narrow($array) => $body,
            $kind::Wide($array) => $body,
        }
    };
}

/// For each word the number of corrections, or −1 for a failure.
type Counts<'py> = Bound<'py, PyArray1<i64>>;

fn counts(py: Python<'_>, reports: Vec<Option<usize>>) -> Counts<'_> {
    reports
        .into_iter()
        .map(|report| report.map_or(-1, |count| count as i64))
        .collect::<Vec<_>>()
        .into_pyarray(py)
}

fn unless_undecodable(result: Result<usize, Error>) -> Result<Option<usize>, Error> {
    match result {
        Err(Error::Undecodable { .. }) => Ok(None),
        other => other.map(Some),
    }
}

/// Encoding, or the way back from a codeword to its message.
type Step<S> = fn(&mut Encoder, &[S], &mut [S]) -> Result<(), Error>;

impl Code {
    fn messages_of<S: Symbol>(&self, words: &[S], systematic: bool) -> Result<Vec<S>, Error> {
        match systematic {
            true => self.0.messages(words),
            false => {
                self.by_evaluation((words, words.len() / self.0.n(), self.0.k()), Encoder::message)
            }
        }
    }

    fn correct_all<S: Symbol>(
        &self,
        words: &mut [S],
        erased: Option<&[bool]>,
        fast: bool,
    ) -> Result<Vec<Option<usize>>, Error> {
        match erased {
            _ if !fast => self.correct_by_matrix(words, erased.unwrap_or(&[])),
            Some(erased) => self.0.correct_batch_with_erasures(words, erased),
            None => self.0.correct_batch(words),
        }
    }

    /// Maps `count` items to items of `length` symbols, with an evaluation encoder.
    fn by_evaluation<S: Symbol>(
        &self,
        (input, count, length): (&[S], usize, usize),
        step: Step<S>,
    ) -> Result<Vec<S>, Error> {
        let (mut output, each) = (vec![S::default(); count * length], input.len() / count.max(1));
        let encoder = || Encoder::new(&self.0, Encoding::Evaluation);
        let items = output.par_chunks_mut(length.max(1)).enumerate();
        items.try_for_each_init(encoder, |encoder, (i, out)| {
            step(encoder, &input[i * each..][..each], out)
        })?;
        Ok(output)
    }

    fn correct_by_matrix<S: Symbol>(
        &self,
        words: &mut [S],
        erased: &[bool],
    ) -> Result<Vec<Option<usize>>, Error> {
        let (mut decoder, n) = (Decoder::new(&self.0, DecoderKind::Matrix)?, self.0.n());
        let correct = |(index, word): (usize, &mut [S])| {
            let erasures: Vec<usize> =
                (0..n).filter(|p| erased.get(index * n + p) == Some(&true)).collect();
            unless_undecodable(decoder.correct(word, &erasures).map(<[_]>::len))
        };
        words.chunks_mut(n).enumerate().map(correct).collect()
    }
}

#[pymethods]
impl Code {
    #[new]
    fn new(py: Python, name: &str) -> PyResult<Self> {
        detached(py, || name.parse().map(Self))
    }

    fn parameters(&self) -> (String, usize, usize, usize, usize, Option<usize>, Vec<u16>, String) {
        let (code, field) = (&self.0, self.0.field());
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

    fn distance(&self, py: Python) -> usize {
        py.detach(|| self.0.distance())
    }

    fn message_positions(&self, py: Python) -> Vec<usize> {
        py.detach(|| self.0.message_positions().to_vec())
    }

    fn points(&self) -> Vec<Vec<u16>> {
        self.0.points().iter().map(|point| point.coordinates().to_vec()).collect()
    }

    fn basis(&self) -> Vec<String> {
        self.0.basis().iter().map(ToString::to_string).collect()
    }

    fn matrix<'py>(&self, py: Python<'py>, generator: bool) -> PyResult<Bound<'py, PyArray2<u16>>> {
        let matrix = detached(py, || {
            if generator { self.0.generator_matrix() } else { self.0.parity_check_matrix() }
        })?;
        Ok(matrix.into_pyarray(py))
    }

    fn bounds(&self, py: Python) -> String {
        py.detach(|| agcodes_records::bounds(&self.0).to_string())
    }

    fn trace(&self, py: Python, word: Vec<u16>, erasures: Vec<usize>) -> PyResult<String> {
        detached(py, || {
            self.0.trace(&word, &erasures).map(|trace| agcodes_records::trace(&trace).to_string())
        })
    }

    fn encode<'py>(
        &self,
        py: Python<'py>,
        messages: Symbols,
        count: usize,
        systematic: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        with_array!(Symbols, messages, array => {
            let messages = array.as_slice()?;
            let words = detached(py, || match systematic && self.0.k() > 0 {
                true => self.0.encode_batch(messages),
                false => self.by_evaluation((messages, count, self.0.n()), Encoder::encode),
            })?;
            Ok(words.into_pyarray(py).into_any())
        })
    }

    fn messages<'py>(
        &self,
        py: Python<'py>,
        codewords: Symbols,
        systematic: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        with_array!(Symbols, codewords, array => {
            let words = array.as_slice()?;
            let messages = detached(py, || self.messages_of(words, systematic))?;
            Ok(messages.into_pyarray(py).into_any())
        })
    }

    fn correct<'py>(
        &self,
        py: Python<'py>,
        words: SymbolsMut,
        erased: Option<PyReadonlyArray1<bool>>,
        fast: bool,
    ) -> PyResult<Counts<'py>> {
        let erased = erased.as_ref().map(|flags| flags.as_slice()).transpose()?;
        let reports = with_array!(SymbolsMut, words, mut array => {
            let words = array.as_slice_mut()?;
            detached(py, || self.correct_all(words, erased, fast))?
        });
        Ok(counts(py, reports))
    }

    /// `correct`, then `messages`, with one hand-over to the pool: each costs as much as many words.
    fn decode<'py>(
        &self,
        py: Python<'py>,
        words: SymbolsMut,
        erased: Option<PyReadonlyArray1<bool>>,
        fast: bool,
        systematic: bool,
    ) -> PyResult<(Counts<'py>, Bound<'py, PyAny>)> {
        let erased = erased.as_ref().map(|flags| flags.as_slice()).transpose()?;
        with_array!(SymbolsMut, words, mut array => {
            let words = array.as_slice_mut()?;
            let (reports, messages) = detached(py, || {
                let reports = self.correct_all(words, erased, fast)?;
                self.messages_of(words, systematic).map(|messages| (reports, messages))
            })?;
            Ok((counts(py, reports), messages.into_pyarray(py).into_any()))
        })
    }

    /// `evidence` holds a reliability for each symbol of the words, or if `from_llrs` an LLR for each bit.
    fn correct_soft<'py>(
        &self,
        py: Python<'py>,
        words: SymbolsMut,
        evidence: PyReadonlyArray1<f32>,
        from_llrs: bool,
        strategy: &str,
    ) -> PyResult<Counts<'py>> {
        let (strategy, evidence, n) =
            (strategy.parse().map_err(value_error)?, evidence.as_slice()?, self.0.n());
        let each = if from_llrs { n * self.0.field().degree() } else { n };
        let reports = with_array!(SymbolsMut, words, mut array => {
            let pairs = array.as_slice_mut()?.par_chunks_mut(n).zip(evidence.par_chunks(each));
            let decisions = pairs.map_init(|| SoftDecoder::new(&self.0, strategy), |decoder, (word, evidence)| {
                let decision = if from_llrs { decoder.correct_llrs(evidence, word) } else { decoder.correct(word, evidence) };
                unless_undecodable(decision.map(|decision| decision.corrected()))
            });
            detached(py, || decisions.collect::<Result<Vec<_>, _>>())?
        });
        Ok(counts(py, reports))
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
