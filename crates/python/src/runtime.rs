//! Running Rust work without the interpreter's lock.
//!
//! The work owns its data, so that no Python thread can change it meanwhile, and so that the caller
//! can leave on Ctrl-C without waiting. Our own locks are held only under the interpreter's. A
//! `fork` needs that too, so no child inherits one of them locked.

use std::{
    fmt::Display,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        mpsc::{RecvTimeoutError, sync_channel},
    },
    time::Duration,
};

use agcodes_threads::{Pool, Stop};
use pyo3::{exceptions::PyValueError, prelude::*};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// A forked process inherits a pool but none of its threads, so each process makes its own.
static POOL: Mutex<Option<(u32, Arc<Pool>)>> = Mutex::new(None);

pub fn value_error(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub fn lock<'a, T>(_: Python, mutex: &'a Mutex<T>) -> MutexGuard<'a, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn pool(py: Python) -> Arc<Pool> {
    let mut slot = lock(py, &POOL);
    // Dropping an inherited pool would wake threads that are not there.
    std::mem::forget(slot.take_if(|(owner, _)| *owner != std::process::id()));
    slot.get_or_insert_with(|| (std::process::id(), Arc::new(Pool::new(0)))).1.clone()
}

/// Runs `work` on the thread pool, while other Python threads go on and this one watches for
/// signals.
pub fn detached<T: Send + 'static, E: Display + Send + 'static>(
    py: Python,
    work: impl FnOnce(&Stop) -> Result<T, E> + Send + 'static,
) -> PyResult<T> {
    on_the_pool(py, work, || py.check_signals())
}

/// Runs short `work` on the thread pool. A signal waits until it is done.
pub fn uninterrupted<T: Send + 'static, E: Display + Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T, E> + Send + 'static,
) -> PyResult<T> {
    on_the_pool(py, |_| work(), || Ok(()))
}

fn on_the_pool<T: Send + 'static, E: Display + Send + 'static>(
    py: Python,
    work: impl FnOnce(&Stop) -> Result<T, E> + Send + 'static,
    check_signals: impl Fn() -> PyResult<()>,
) -> PyResult<T> {
    let pool = pool(py);
    let stop = Stop::settable();
    let (sender, mut receiver) = sync_channel(1);
    let flag = stop.clone();
    let mut job = Some(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&flag))))));
    loop {
        let pool = &pool;
        let job = job.take();
        let receiver = &mut receiver;
        let wait = move || {
            job.into_iter().for_each(|job| pool.spawn(job));
            receiver.recv_timeout(SIGNAL_INTERVAL)
        };
        match py.detach(wait) {
            Err(RecvTimeoutError::Timeout) => {}
            outcome => {
                let outcome = outcome.map_err(value_error)?;
                return outcome.unwrap_or_else(|panic| resume_unwind(panic)).map_err(value_error);
            }
        }
        if let Err(signal) = check_signals() {
            stop.set();
            // One word or one bound runs to its end, and later calls must not queue behind it.
            drop(lock(py, &POOL).take_if(|(owner, _)| *owner == std::process::id()));
            return Err(signal);
        }
    }
}

/// The same for work that cannot fail or stop.
pub fn computed<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    detached(py, |_| Ok::<_, std::convert::Infallible>(work()))
}
