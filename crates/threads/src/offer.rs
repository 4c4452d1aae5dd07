//! A job on offer to the pool, and the mark of a thread that is doing shared work.

use alloc::sync::Arc;
use core::{cell::Cell, panic::AssertUnwindSafe};
use std::{
    panic::{catch_unwind, resume_unwind},
    sync::{Mutex, PoisonError},
    thread,
};

use super::Job;

/// A job on offer. Whoever runs it holds the lock, so the lock is also the wait.
pub struct Offer<J>(Mutex<(Option<J>, Option<thread::Result<()>>)>);

impl<J: Job> Offer<J> {
    pub fn spawn(job: J) -> Arc<Self> {
        let offer = Arc::new(Self(Mutex::new((Some(job), None))));
        // A weak reference, so that a job that nobody waits for is dropped and not run.
        let on_offer = Arc::downgrade(&offer);
        rayon_core::spawn_fifo(move || {
            let Some(offer) = on_offer.upgrade() else { return };
            let _busy = Busy::mark();
            if let Ok((Some(job), outcome)) = offer.0.try_lock().as_deref_mut() {
                *outcome = Some(catch_unwind(AssertUnwindSafe(|| job.run())));
            }
        });
        offer
    }

    pub fn is_done(&self) -> bool {
        self.0.try_lock().is_ok_and(|state| state.1.is_some())
    }

    pub fn finish(&self) -> J {
        let (job, outcome) =
            core::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        let mut job = job.expect("a job is waited for once");
        match outcome {
            None => {
                let _busy = Busy::mark();
                job.run();
            }
            Some(Ok(())) => {}
            Some(Err(panic)) => resume_unwind(panic),
        }
        job
    }
}

std::thread_local! {
    static IS_BUSY: Cell<bool> = const { Cell::new(false) };
}

/// Marks this thread as doing its part of shared work, for as long as it lives.
pub struct Busy;

impl Busy {
    /// `None` if the thread is marked already.
    pub fn mark() -> Option<Self> {
        if IS_BUSY.replace(true) { None } else { Some(Self) }
    }

    pub fn is_marked() -> bool {
        IS_BUSY.get()
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        IS_BUSY.set(false);
    }
}
