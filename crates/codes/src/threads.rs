//! Work for other threads: the current rayon pool, or none without that feature.
//!
//! The caller may itself be one of many rayon tasks. A thread that waits in `rayon::join` or
//! `rayon::scope` takes up other tasks meanwhile, on top of its own stack and while its own
//! thread-local state is borrowed. So a word is never shared that way. A [`Pending`] job owns its
//! data, and whoever waits for it either runs that one job or sleeps until it is done.

/// The size of the current pool, which is the caller's if it installed one.
pub fn count() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

/// Whether other threads may be idle. They are not while this one does its part of a batch or a
/// stream, and then a word is not worth sharing.
pub fn has_spare() -> bool {
    #[cfg(feature = "rayon")]
    return !pool::Busy::is_marked() && count() > 1;
    #[cfg(not(feature = "rayon"))]
    false
}

/// A piece of work, with all the data that it needs.
pub trait Job: Send + 'static {
    fn run(&mut self);
}

/// A job that another thread may have taken up.
pub struct Pending<J>(State<J>);

enum State<J> {
    Finished(J),
    #[cfg(feature = "rayon")]
    Offered(alloc::sync::Arc<pool::Offer<J>>),
}

impl<J: Job> Pending<J> {
    /// A job with nothing left to do.
    pub fn finished(job: J) -> Self {
        Self(State::Finished(job))
    }

    /// Offers a job to the pool, or runs it if there is no other thread.
    pub fn start(mut job: J) -> Self {
        #[cfg(feature = "rayon")]
        if count() > 1 {
            return Self(State::Offered(pool::Offer::spawn(job)));
        }
        job.run();
        Self::finished(job)
    }

    /// Runs the job if no thread has begun it, and returns it once it is done.
    pub fn wait(self) -> J {
        match self.0 {
            State::Finished(job) => job,
            #[cfg(feature = "rayon")]
            State::Offered(offer) => offer.finish(),
        }
    }
}

/// Calls `work` on every item, with a state that each thread makes once. The threads take
/// one item at a time, so they finish together even if their speeds differ.
///
/// The items are borrowed, so this does wait in a rayon scope. Any call that its thread takes up
/// meanwhile works alone, which keeps the stack shallow.
pub fn share_out<T: Send, S>(
    items: impl ExactSizeIterator<Item = T> + Send,
    new_state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, T) + Sync,
) {
    let drain = |items: &mut dyn Iterator<Item = T>| {
        let mut state = None;
        items.for_each(|item| work(state.get_or_insert_with(&new_state), item));
    };
    #[cfg(feature = "rayon")]
    if let workers @ 2.. = count().min(items.len())
        && let Some(_busy) = pool::Busy::mark()
    {
        let items = std::sync::Mutex::new(items);
        let next = || items.lock().ok()?.next();
        return rayon::scope(|scope| {
            for _ in 0..workers {
                scope.spawn(|_| {
                    let _busy = pool::Busy::mark();
                    drain(&mut core::iter::from_fn(next));
                });
            }
        });
    }
    drain(&mut { items });
}

#[cfg(feature = "rayon")]
mod pool {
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
            rayon::spawn_fifo(move || {
                let Some(offer) = on_offer.upgrade() else { return };
                let _busy = Busy::mark();
                if let Ok((Some(job), outcome)) = offer.0.try_lock().as_deref_mut() {
                    *outcome = Some(catch_unwind(AssertUnwindSafe(|| job.run())));
                }
            });
            offer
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
}
