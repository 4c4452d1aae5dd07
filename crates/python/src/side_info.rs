//! Side information on its way from Python's arrays to the library.

use agcodes::SideInfo;
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

/// The flat arrays of Python's `_side_info.SideInfo`. Either `erased` or some of the others are given.
#[derive(FromPyObject)]
pub struct Arrays<'py> {
    /// The flags are bytes, because NumPy's booleans may hold any value and Rust's may not.
    erased: Option<PyReadonlyArray1<'py, u8>>,
    reliabilities: Option<PyReadonlyArray1<'py, f32>>,
    /// The runners-up have the type of the word's symbols.
    runners_up: Option<Bound<'py, PyAny>>,
    llrs: Option<PyReadonlyArray1<'py, f32>>,
}

/// A copy of the arrays, which no Python thread can change during the work.
pub struct Owned<S> {
    pub erased: Option<Vec<bool>>,
    reliabilities: Option<Vec<f32>>,
    runners_up: Option<Vec<S>>,
    llrs: Option<Vec<f32>>,
}

impl Arrays<'_> {
    pub fn copy<S: Element + Copy>(&self) -> PyResult<Owned<S>> {
        let reals = |array: &PyReadonlyArray1<f32>| array.as_array().to_vec();
        let flags = |array: &PyReadonlyArray1<u8>| {
            array.as_slice().map(|bytes| bytes.iter().map(|&flag| flag != 0).collect())
        };
        let symbols = |array: &Bound<PyAny>| PyResult::Ok(array.cast::<PyArray1<S>>()?.to_vec()?);
        Ok(Owned {
            erased: self.erased.as_ref().map(flags).transpose()?,
            reliabilities: self.reliabilities.as_ref().map(reals),
            runners_up: self.runners_up.as_ref().map(symbols).transpose()?,
            llrs: self.llrs.as_ref().map(reals),
        })
    }
}

impl<S> Owned<S> {
    pub fn borrow(&self) -> SideInfo<'_, S> {
        match self {
            Self { llrs: Some(llrs), .. } => SideInfo::Llrs(llrs),
            Self { reliabilities: Some(values), runners_up: Some(second), .. } => {
                SideInfo::RunnersUp(second, values)
            }
            Self { reliabilities: Some(values), .. } => SideInfo::Reliabilities(values),
            Self { erased: Some(flags), .. } => SideInfo::ErasureFlags(flags),
            _ => SideInfo::None,
        }
    }
}
