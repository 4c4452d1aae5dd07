//! A writer that ends a frame when its data has waited long enough.
//!
//! The caller and a timer thread share the writer behind a lock. The first write after the end of
//! a frame sets a deadline, and whichever of the two notices that it has passed ends the frame.

use std::{
    fmt,
    io::{self, Read, Write},
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use super::{StreamError, framer::Framer};

const READ_SIZE: usize = 1 << 20;

/// A [`Writer`](super::Writer) that sends each byte to its output within a set delay, and at once
/// on `flush`. Make one with [`Writer::flush_within`](super::Writer::flush_within), and **call
/// [`finish`](Self::finish) at the end**.
///
/// A timer thread sends the data when it is due. If that thread fails to write, the next call on
/// this writer returns the error.
pub struct LiveWriter<W> {
    shared: Arc<Shared<W>>,
    /// The timer thread, until `drop` joins it.
    timer: Option<JoinHandle<()>>,
}

/// What the caller and the timer thread share.
///
/// The output is the last field. So a reference to a `Shared<W>` coerces to a reference to a
/// `Shared<dyn Write>`, whose methods are compiled once.
struct Shared<W: ?Sized> {
    /// How long the first byte of a frame waits before the frame is ended.
    patience: Duration,
    /// Wakes the timer thread when there is a new deadline, or the writer is being dropped.
    news: Condvar,
    state: Mutex<State>,
    /// The output is locked only while `state` is locked. It has a lock of its own because a
    /// [`Condvar`] cannot wait on a lock whose content is unsized.
    output: Mutex<W>,
}

struct State {
    framer: Framer,
    /// When the current frame must be ended. It is `None` if no data is waiting.
    deadline: Option<Instant>,
    /// An error of the timer thread that has not been returned to the caller yet.
    timers_error: Option<io::Error>,
    /// Whether the writer is being dropped. The timer thread then sends any waiting data and exits.
    is_closing: bool,
}

impl<W: Write + Send + 'static> LiveWriter<W> {
    pub(super) fn new(framer: Framer, output: W, delay: Duration) -> io::Result<Self> {
        let state = State { framer, deadline: None, timers_error: None, is_closing: false };
        let shared = Arc::new(Shared {
            // The last eighth of the delay is left for waking up, encoding and writing.
            patience: delay - delay / 8,
            news: Condvar::new(),
            state: Mutex::new(state),
            output: Mutex::new(output),
        });
        let mut writer = Self { timer: Some(start_timer(shared.clone())?), shared };
        writer.flush()?;
        Ok(writer)
    }
}

impl<W: Write> LiveWriter<W> {
    /// Writes all of `input` to the stream as it arrives, and returns its length.
    pub fn take_all(&mut self, mut input: impl Read) -> Result<u64, StreamError> {
        self.erased().take_all(&mut input)
    }

    /// Writes the rest of the stream, flushes the output, and returns it.
    pub fn finish(self) -> io::Result<W> {
        self.erased().finish()?;
        let shared = self.shared.clone();
        // Dropping the writer joins the timer thread, which holds the only other reference.
        drop(self);
        let shared = Arc::into_inner(shared).expect("the timer thread has ended");
        Ok(shared.output.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// The shared state with the output's type erased.
    fn erased(&self) -> &Shared<dyn Write + '_> {
        &*self.shared
    }
}

impl<W: Write> Write for LiveWriter<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.erased().write(data)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.erased().flush()
    }
}

/// Dropping the writer without `finish` still sends its data, but the stream reads as truncated.
impl<W> Drop for LiveWriter<W> {
    fn drop(&mut self) {
        lock(&self.shared.state).is_closing = true;
        self.shared.news.notify_one();
        self.timer.take().map(JoinHandle::join);
    }
}

impl<W> fmt::Debug for LiveWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiveWriter").finish_non_exhaustive()
    }
}

fn start_timer(shared: Arc<Shared<dyn Write + Send>>) -> io::Result<JoinHandle<()>> {
    thread::Builder::new().name("agcodes-flush".into()).spawn(move || Shared::watch(&*shared))
}

fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Write for &Shared<dyn Write + '_> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let (state, now) = (&mut *lock(&self.state), Instant::now());
        state.check_timer()?;
        let count = state.framer.write(data, &mut *lock(&self.output))?;
        match state.deadline.or(now.checked_add(self.patience)) {
            // A caller that writes without pause may keep the timer thread from getting the lock,
            // so the caller checks the deadline too.
            Some(deadline) if deadline <= Instant::now() => self.end_frame(state)?,
            deadline if state.deadline != deadline => {
                state.deadline = deadline;
                self.news.notify_one();
            }
            _ => {}
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end_frame(&mut lock(&self.state))
    }
}

impl Shared<dyn Write + '_> {
    /// Implements [`LiveWriter::take_all`]. The lock is not held while the input is read, so the
    /// timer thread can end a frame while a read blocks.
    fn take_all(mut self: &Self, input: &mut dyn Read) -> Result<u64, StreamError> {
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

    fn end_frame(&self, state: &mut State) -> io::Result<()> {
        state.deadline = None;
        state.check_timer()?;
        state.framer.end_frame(&mut *lock(&self.output))
    }

    fn finish(&self) -> io::Result<()> {
        let mut state = lock(&self.state);
        state.check_timer()?;
        state.deadline = None;
        state.framer.finish(&mut *lock(&self.output))
    }

    /// The loop of the timer thread.
    fn watch(&self) {
        let mut state = lock(&self.state);
        loop {
            let left = state.deadline.map(|at| at.saturating_duration_since(Instant::now()));
            state = match left {
                Some(left) if left.is_zero() || state.is_closing => {
                    state.timers_error = self.end_frame(&mut state).err();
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

impl State {
    /// Returns the timer thread's error, if it has left one.
    fn check_timer(&mut self) -> io::Result<()> {
        self.timers_error.take().map_or(Ok(()), Err)
    }
}
