//! Work for other threads: the current rayon pool, or none without that feature.
//!
//! The caller may itself be one of many rayon tasks. A thread that waits in `rayon::join` or
//! `rayon::scope` takes up other tasks meanwhile, on top of its own stack and while its own
//! thread-local state is borrowed. So a word is never shared that way. A [`Pending`] job owns its
//! data, and whoever waits for it either runs that one job or sleeps until it is done.
//!
//! This crate is internal: its items change without notice.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "rayon")]
extern crate std;

#[cfg(feature = "rayon")]
mod offer;
#[cfg(feature = "rayon")]
mod pool;
mod stop;

#[cfg(feature = "rayon")]
pub use pool::Pool;
pub use stop::Stop;

/// The size of the current pool, which is the caller's if it installed one.
pub fn count() -> usize {
    #[cfg(feature = "rayon")]
    return if pool::exists() { rayon_core::current_num_threads() } else { 1 };
    #[cfg(not(feature = "rayon"))]
    1
}

/// Whether other threads may be idle. They are not while this one does its part of a batch or a
/// stream, and then a word is not worth sharing.
pub fn has_spare() -> bool {
    #[cfg(feature = "rayon")]
    return !offer::Busy::is_marked() && count() > 1;
    #[cfg(not(feature = "rayon"))]
    false
}

/// A piece of work, with all the data that it needs.
pub trait Job: Send + 'static {
    /// Does the work, and leaves its result in the job.
    fn run(&mut self);
}

/// A job that another thread may have taken up.
pub struct Pending<J>(State<J>);

enum State<J> {
    Finished(J),
    #[cfg(feature = "rayon")]
    Offered(alloc::sync::Arc<offer::Offer<J>>),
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
            return Self(State::Offered(offer::Offer::spawn(job)));
        }
        job.run();
        Self::finished(job)
    }

    /// Whether [`wait`](Self::wait) would return at once.
    pub fn is_done(&self) -> bool {
        match &self.0 {
            State::Finished(_) => true,
            #[cfg(feature = "rayon")]
            State::Offered(offer) => offer.is_done(),
        }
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
        && let Some(_busy) = offer::Busy::mark()
    {
        let items = std::sync::Mutex::new(items);
        let next = || items.lock().ok()?.next();
        return on_threads(workers, &|| drain(&mut core::iter::from_fn(next)));
    }
    drain(&mut { items });
}

/// Runs `work` as `tasks` tasks of the current pool, and waits for them. It is not generic, so that
/// rayon's scopes are compiled once.
#[cfg(feature = "rayon")]
fn on_threads(tasks: usize, work: &(dyn Fn() + Sync)) {
    rayon_core::scope(|scope| {
        for _ in 0..tasks {
            scope.spawn(|_| {
                let _busy = offer::Busy::mark();
                work();
            });
        }
    });
}
