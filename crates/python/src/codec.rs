//! The byte codec.

use std::sync::{Mutex, MutexGuard, PoisonError};

use agcodes::Error;
use pyo3::prelude::*;

use crate::runtime::{detached, pool, value_error};

#[pyclass(frozen, module = "agcodes._native")]
pub struct Codec(Mutex<agcodes::Codec>);

impl Codec {
    fn lock(&self) -> MutexGuard<'_, agcodes::Codec> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Locks outside the pool, whose threads may take up other work while they wait.
    fn with_codec<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut agcodes::Codec) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let pool = pool()?;
        let locked = || {
            let codec = &mut *self.lock();
            pool.install(|| work(codec))
        };
        py.detach(locked).map_err(value_error)
    }
}

/// The data, the corrected symbols and bits, and the margin.
type Corrected = (Vec<u8>, u64, u64, usize);

#[pymethods]
impl Codec {
    #[new]
    fn new(py: Python, name: &str, depth: usize) -> PyResult<Self> {
        detached(py, || {
            name.parse::<agcodes::Codec>().map(|codec| Self(Mutex::new(codec.interleaved(depth))))
        })
    }

    fn code_name(&self, py: Python) -> String {
        py.detach(|| self.lock().code().to_string())
    }

    fn data_len(&self, py: Python, packet_len: usize) -> PyResult<usize> {
        py.detach(|| self.lock().data_len(packet_len)).map_err(value_error)
    }

    fn encoded_len(&self, py: Python, data_len: usize) -> usize {
        py.detach(|| self.lock().encoded_len(data_len))
    }

    fn capacity(&self, py: Python, packet_len: usize) -> usize {
        py.detach(|| self.lock().capacity(packet_len))
    }

    fn encode(&self, py: Python, data: &[u8]) -> PyResult<Vec<u8>> {
        self.with_codec(py, |codec| codec.encode(data))
    }

    /// `None` if the packet cannot be decoded.
    fn correct(
        &self,
        py: Python,
        packet: &[u8],
        erasures: Vec<usize>,
    ) -> PyResult<Option<Corrected>> {
        self.with_codec(py, |codec| match codec.correct(&mut packet.to_vec(), &erasures) {
            Ok((data, report)) => Ok(Some((
                data.to_vec(),
                report.corrected_symbols(),
                report.corrected_bits(),
                report.margin(),
            ))),
            Err(Error::Undecodable { .. }) => Ok(None),
            Err(error) => Err(error),
        })
    }
}
