//! The native part of the Python package. It works on flat arrays of the right type and
//! answers questions in JSON; `python/agcodes` gives both their Python shape.
#![forbid(unsafe_code)]

mod batch;
mod code;
mod codec;
mod outcomes;
mod questions;
mod reader;
mod runtime;
mod side_info;
mod writer;

use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<code::Code>()?;
    module.add_class::<codec::Codec>()?;
    module.add_class::<questions::Experiment>()?;
    module.add_class::<reader::Reader>()?;
    module.add_class::<writer::Probe>()?;
    module.add_class::<writer::Writer>()?;
    // The first use of an array imports parts of NumPy under a lock. A child that is forked at that
    // moment would inherit the lock, so the first use is made here.
    drop(PyArray1::<u8>::zeros(module.py(), 0, false).readonly());
    module.add_function(wrap_pyfunction!(questions::curve, module)?)?;
    module.add_function(wrap_pyfunction!(questions::semigroup, module)?)
}
