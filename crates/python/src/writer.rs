//! A stream's writer without output: Python hands data in, and sends the bytes that come out.
//!
//! Python may run a signal's handler, or raise KeyboardInterrupt, between any two of its steps. So
//! each call here moves data from one `bytearray` to another in a single step, and no signal
//! interrupts it. At every moment the data is in one of the two or in the writer, and is not lost.

use std::{
    io::{self, Write},
    mem,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
};

use agcodes::link;
use pyo3::{
    prelude::*,
    types::{PyByteArray, PyBytes},
};

use crate::runtime::{detached, lock, uninterrupted, value_error};

type StreamWriter = Box<link::Writer<Vec<u8>>>;
type State = Option<StreamWriter>;

#[pyclass(frozen, module = "agcodes._native")]
pub struct Writer {
    /// `None` during a call, and after the last frame.
    state: Mutex<State>,
    has_probe_seen_exception: Arc<AtomicBool>,
}

impl Writer {
    /// Writes and empties `held`, takes the step `then`, and appends the stream's new bytes to
    /// `unsent`.
    fn step(
        &self,
        held: &Bound<PyByteArray>,
        unsent: &Bound<PyByteArray>,
        then: fn(StreamWriter) -> io::Result<(Vec<u8>, State)>,
    ) -> PyResult<()> {
        let (py, data) = (held.py(), held.to_vec());
        held.resize(0)?;
        let mut writer =
            lock(py, &self.state).take().ok_or_else(|| value_error("the stream has ended"))?;
        let (made, state) =
            uninterrupted(py, move || writer.write_all(&data).and_then(|()| then(writer)))?;
        *lock(py, &self.state) = state;
        unsent.call_method1("extend", (PyBytes::new(py, &made),)).map(drop)
    }
}

fn go_on(mut writer: StreamWriter) -> io::Result<(Vec<u8>, State)> {
    Ok((mem::take(writer.get_mut()), Some(writer)))
}

#[pymethods]
impl Writer {
    #[new]
    fn new(py: Python, code: String, overhead: Option<f64>, survive: usize) -> PyResult<Self> {
        let writer = detached(py, move |_| {
            let writer = match overhead {
                Some(share) => link::Writer::new(Vec::new(), &link::code_for_overhead(share)?),
                None => link::Writer::with_name(Vec::new(), &code),
            };
            writer?.survive(survive).map(Box::new)
        })?;
        Ok(Self { state: Mutex::new(Some(writer)), has_probe_seen_exception: Arc::default() })
    }

    fn write(&self, held: &Bound<PyByteArray>, unsent: &Bound<PyByteArray>) -> PyResult<()> {
        self.step(held, unsent, go_on)
    }

    fn end_frame(&self, held: &Bound<PyByteArray>, unsent: &Bound<PyByteArray>) -> PyResult<()> {
        self.step(held, unsent, |mut writer| writer.end_frame().and_then(|()| go_on(writer)))
    }

    fn finish(&self, held: &Bound<PyByteArray>, unsent: &Bound<PyByteArray>) -> PyResult<()> {
        self.step(held, unsent, |writer| Ok((writer.finish()?, None)))
    }

    fn probe(&self) -> Probe {
        Probe(self.has_probe_seen_exception.clone())
    }

    fn has_probe_seen_exception(&self) -> bool {
        self.has_probe_seen_exception.load(Ordering::Relaxed)
    }
}

/// Notes whether an exception is being raised at the moment when it is freed, as it is when a call
/// fails and drops its arguments. Python hides such an exception from finalisers written in Python.
#[pyclass(frozen, module = "agcodes._native")]
pub struct Probe(Arc<AtomicBool>);

impl Drop for Probe {
    fn drop(&mut self) {
        self.0.store(Python::try_attach(PyErr::occurred) == Some(true), Ordering::Relaxed);
    }
}
