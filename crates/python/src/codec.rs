//! The byte codec.

use std::{convert::Infallible, sync::Mutex};

use agcodes::Error;
use agcodes_link::internal::CodecInternals;
use pyo3::prelude::*;

use crate::{
    runtime::{detached, lock, value_error},
    side_info,
};

#[pyclass(frozen, module = "agcodes._native")]
pub struct Codec {
    model: agcodes::Codec,
    /// Each call takes a codec away to work with, and so never waits for another thread's.
    spares: Mutex<Vec<agcodes::Codec>>,
}

impl Codec {
    fn with_codec<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&mut agcodes::Codec) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let mut codec = lock(py, &self.spares).pop().unwrap_or_else(|| self.model.clone());
        let (result, codec) = detached(py, move |stop| {
            codec.stop_on(stop.clone());
            Ok::<_, Infallible>((work(&mut codec), codec))
        })?;
        lock(py, &self.spares).push(codec);
        result.map_err(value_error)
    }
}

#[derive(IntoPyObject)]
enum Outcome {
    /// The data, the corrected symbols and bits, and the margin.
    Corrected(Vec<u8>, u64, u64, usize),
    Undecodable(String),
}

#[pymethods]
impl Codec {
    #[new]
    fn new(py: Python, name: String, depth: usize, checksum: bool) -> PyResult<Self> {
        let codec = detached(py, move |_| name.parse::<agcodes::Codec>())?.interleaved(depth);
        Ok(Self { model: if checksum { codec.checked() } else { codec }, spares: Mutex::default() })
    }

    fn code_name(&self) -> String {
        self.model.code().to_string()
    }

    fn data_len(&self, packet_len: usize) -> PyResult<usize> {
        self.model.data_len(packet_len).map_err(value_error)
    }

    fn encoded_len(&self, data_len: usize) -> usize {
        self.model.encoded_len(data_len)
    }

    fn capacity(&self, packet_len: usize) -> usize {
        self.model.capacity(packet_len)
    }

    fn encode(&self, py: Python, data: &[u8]) -> PyResult<Vec<u8>> {
        let data = data.to_vec();
        self.with_codec(py, move |codec| codec.encode(&data))
    }

    /// Gives the reason in place of the result if the packet cannot be decoded.
    fn correct(
        &self,
        py: Python,
        packet: &[u8],
        side_info: side_info::Arrays,
        strategy: String,
    ) -> PyResult<Outcome> {
        let (mut packet, side_info) = (packet.to_vec(), side_info.copy()?);
        self.with_codec(py, move |codec| {
            match codec.correct_with(&mut packet, side_info.borrow(), strategy.parse()?) {
                Ok((data, report)) => {
                    let (symbols, bits) = (report.corrected_symbols(), report.corrected_bits());
                    Ok(Outcome::Corrected(data.to_vec(), symbols, bits, report.margin()))
                }
                Err(error @ Error::Undecodable { .. }) => {
                    Ok(Outcome::Undecodable(error.to_string()))
                }
                Err(error) => Err(error),
            }
        })
    }
}
