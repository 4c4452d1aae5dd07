//! A writer that ends a frame when its data has waited long enough.

use std::{
    fmt,
    io::{self, Read, Write},
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use super::{StreamError, Writer};

const READ_SIZE: usize = 1 << 20;

/// A [`Writer`] that passes on all that it is given within a time, and at once on `flush`. Make one
/// with [`Writer::flush_within`], and **call [`finish`](Self::finish) at the end**.
///
/// A thread of its own watches the time. If that fails to write, the next call returns the error.
pub struct LiveWriter<W> {
    shared: Arc<Shared<W>>,
    patience: Duration,
    timer: Option<JoinHandle<()>>,
}

struct Shared<W> {
    state: Mutex<State<W>>,
    /// Tells the timer of a new deadline, or of the end.
    news: Condvar,
}

struct State<W> {
    /// `None` once it is finished.
    writer: Option<Writer<W>>,
    /// When the data that is held back must leave.
    deadline: Option<Instant>,
    timers_error: Option<io::Error>,
    is_closing: bool,
}

impl<W: Write + Send + 'static> LiveWriter<W> {
    pub(super) fn new(writer: Writer<W>, delay: Duration) -> io::Result<Self> {
        let state =
            State { writer: Some(writer), deadline: None, timers_error: None, is_closing: false };
        let shared = Arc::new(Shared { state: Mutex::new(state), news: Condvar::new() });
        let watched = shared.clone();
        let timer = thread::Builder::new().name("agcodes-flush".into());
        let timer = Some(timer.spawn(move || watched.watch())?);
        // The last eighth is for waking up, encoding and writing.
        let writer = Self { shared, patience: delay - delay / 8, timer };
        writer.shared.lock().end_frame()?;
        Ok(writer)
    }
}

impl<W: Write> LiveWriter<W> {
    /// Writes all that `input` has, as it comes, and returns its length.
    pub fn take_all(&mut self, mut input: impl Read) -> Result<u64, StreamError> {
        let (mut buffer, mut total) = (vec![0; READ_SIZE], 0);
        loop {
            match input.read(&mut buffer) {
                Ok(0) => return Ok(total),
                Ok(count) => {
                    self.write_all(&buffer[..count]).map_err(StreamError::Write)?;
                    total += count as u64;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(StreamError::Read(error)),
            }
        }
    }

    /// Writes the rest of the stream, flushes the output, and returns it.
    pub fn finish(self) -> io::Result<W> {
        let mut state = self.shared.lock();
        state.writer()?;
        state.deadline = None;
        state.writer.take().expect("only this call takes it").finish()
    }
}

impl<W: Write> Write for LiveWriter<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let (mut state, now) = (self.shared.lock(), Instant::now());
        let count = state.writer()?.write(data)?;
        match state.deadline.or(now.checked_add(self.patience)) {
            // A busy caller may keep the timer from the lock.
            Some(deadline) if deadline <= Instant::now() => state.end_frame()?,
            deadline if state.deadline != deadline => {
                state.deadline = deadline;
                self.shared.news.notify_one();
            }
            _ => {}
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.shared.lock().end_frame()
    }
}

impl<W: Write> State<W> {
    fn writer(&mut self) -> io::Result<&mut Writer<W>> {
        match self.timers_error.take() {
            Some(error) => Err(error),
            None => self.writer.as_mut().ok_or_else(|| io::Error::other("the stream is finished")),
        }
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.deadline = None;
        self.writer()?.end_frame()
    }
}

impl<W> Shared<W> {
    fn lock(&self) -> MutexGuard<'_, State<W>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<W: Write> Shared<W> {
    /// The timer's thread.
    fn watch(&self) {
        let mut state = self.lock();
        loop {
            let left = state.deadline.map(|at| at.saturating_duration_since(Instant::now()));
            state = match left {
                Some(left) if left.is_zero() || state.is_closing => {
                    state.timers_error = state.end_frame().err();
                    state
                }
                Some(left) => {
                    self.news.wait_timeout(state, left).unwrap_or_else(PoisonError::into_inner).0
                }
                None if state.is_closing => return,
                None => self.news.wait(state).unwrap_or_else(PoisonError::into_inner),
            };
        }
    }
}

/// Without `finish` the data still leaves, but the stream reads as truncated.
impl<W> Drop for LiveWriter<W> {
    fn drop(&mut self) {
        self.shared.lock().is_closing = true;
        self.shared.news.notify_one();
        self.timer.take().map(JoinHandle::join);
    }
}

impl<W> fmt::Debug for LiveWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiveWriter").finish_non_exhaustive()
    }
}
