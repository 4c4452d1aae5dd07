//! A stream's reader without input: Python hands bytes in and takes data out. So no thread of ours
//! ever calls a Python file, and a wait for one ends on Ctrl-C.

use std::{
    convert::Infallible,
    io::{self, Read},
    mem,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use agcodes::link::{self, Recovery, StreamError};
use agcodes_link::internal::Starved;
use pyo3::prelude::*;

use crate::runtime::{detached, lock, value_error};

/// The most data that one call hands out.
const CHUNK: usize = 1 << 20;

/// Lends a value to work on the thread pool. An interrupted call never returns it.
fn lend<S: Send + 'static, T: Send + 'static>(
    py: Python,
    slot: &Mutex<Option<S>>,
    work: impl FnOnce(&mut Option<S>) -> T + Send + 'static,
) -> PyResult<T> {
    let Some(state) = lock(py, slot).take() else {
        return Err(value_error("the stream has ended, or an earlier call was interrupted"));
    };
    let (result, state) = detached(py, move |_| {
        let mut state = Some(state);
        Ok::<_, Infallible>((work(&mut state), state))
    })?;
    *lock(py, slot) = state;
    Ok(result)
}

/// The input so far. Where it runs out, a read fails with `WouldBlock`, and can be tried again.
#[derive(Clone, Default)]
struct Feed(Arc<Mutex<Fed>>);

#[derive(Default)]
struct Fed {
    bytes: Vec<u8>,
    taken: usize,
    has_ended: bool,
}

impl Feed {
    fn lock(&self) -> MutexGuard<'_, Fed> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut fed = self.lock();
        let count = (&fed.bytes[fed.taken..]).read(buffer)?;
        fed.taken += count;
        match count == 0 && !buffer.is_empty() && !fed.has_ended {
            true => Err(io::Error::new(io::ErrorKind::WouldBlock, Starved::default())),
            false => Ok(count),
        }
    }
}

struct Reading {
    feed: Feed,
    /// `None` until a header has been found.
    reader: Option<link::Reader<Feed>>,
    salvages: bool,
    /// The account of an input that looks like a stream, but has no header left.
    ruin: Option<Recovery>,
    /// What the last step that ran out of input needs.
    starved: Starved,
}

impl Reading {
    fn feed(&mut self, input: Vec<u8>) {
        let mut fed = self.feed.lock();
        // Until there is a reader, each try starts from the first byte.
        let taken = mem::take(&mut fed.taken);
        fed.bytes.drain(..if self.reader.is_some() { taken } else { 0 });
        fed.has_ended |= input.is_empty();
        fed.bytes.extend(input);
    }

    fn reader(&mut self) -> io::Result<&mut link::Reader<Feed>> {
        match self.reader {
            Some(ref mut reader) => Ok(reader),
            None => {
                self.feed.lock().taken = 0;
                let reader = link::Reader::new(self.feed.clone())?;
                Ok(self.reader.insert(if self.salvages { reader.salvaging() } else { reader }))
            }
        }
    }
}

#[pyclass(frozen, module = "agcodes._native")]
pub struct Reader(Mutex<Option<Box<Reading>>>);

impl Reader {
    /// Takes more input, of which an empty one is the end, and then does the work. `None` if that
    /// needs more input.
    fn step(
        &self,
        py: Python,
        input: Option<&[u8]>,
        work: fn(&mut link::Reader<Feed>) -> io::Result<Vec<u8>>,
    ) -> PyResult<Option<Vec<u8>>> {
        let input = input.map(<[u8]>::to_vec);
        let data = lend(py, &self.0, move |reading| {
            let reading = reading.as_mut().expect("it was lent");
            input.into_iter().for_each(|input| reading.feed(input));
            match reading.reader().and_then(work).map_err(io::Error::downcast) {
                Ok(data) => Ok(Some(data)),
                Err(Ok(StreamError::Damaged(recovery))) => {
                    reading.ruin = reading.reader.is_none().then_some(*recovery);
                    Ok(Some(Vec::new()))
                }
                Err(Ok(refusal)) => Err(refusal),
                // The feed has no other error.
                Err(Err(error)) => {
                    reading.starved = error.downcast().unwrap_or_default();
                    Ok(None)
                }
            }
        });
        data?.map_err(value_error)
    }
}

#[pymethods]
impl Reader {
    #[new]
    fn new(salvages: bool) -> Self {
        let (feed, reader, ruin, starved) = Default::default();
        let reading = Reading { feed, reader, salvages, ruin, starved };
        Self(Mutex::new(Some(Box::new(reading))))
    }

    /// More data, or none at the stream's end or at a loss.
    fn read(&self, py: Python, input: Option<&[u8]>) -> PyResult<Option<Vec<u8>>> {
        self.step(py, input, |reader| {
            let mut data = vec![0; CHUNK];
            let count = reader.read(&mut data)?;
            data.truncate(count);
            Ok(data)
        })
    }

    /// Passes over the rest of the stream, so that the account is complete.
    fn skip(&self, py: Python, input: Option<&[u8]>) -> PyResult<Option<Vec<u8>>> {
        self.step(py, input, |reader| reader.skip_to_end().map(|()| Vec::new()))
    }

    /// After a step that needs more input: how many bytes it needs at least, and whether the
    /// stream is complete if none come.
    fn needs(&self, py: Python) -> (usize, bool) {
        let starved = lock(py, &self.0).as_ref().map(|reading| reading.starved).unwrap_or_default();
        (starved.missing.max(1), starved.is_past_the_end)
    }

    /// The account so far, as JSON and as a sentence. `None` before the first header.
    fn recovery(&self, py: Python) -> Option<(String, String)> {
        let reading = lock(py, &self.0);
        let Reading { reader, ruin, .. } = &**reading.as_ref()?;
        let recovery = reader.as_ref().map(link::Reader::recovery).or(ruin.as_ref())?;
        Some((agcodes_records::recovery(recovery).to_string(), recovery.to_string()))
    }
}
