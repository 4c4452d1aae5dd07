//! The one place that decides between rayon and plain loops.

#[cfg(feature = "rayon")]
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The most threads that one word keeps from sleeping, and for how many idle turns.
#[cfg(feature = "rayon")]
const MOST_AWAKE: usize = 4;
#[cfg(feature = "rayon")]
const MOST_IDLE_TURNS: usize = 4000;

/// The size of the current pool, which is the caller's if it installed one.
pub fn count() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

pub fn available() -> bool {
    count() > 1
}

/// Runs `work` on a pool thread if `parallel`, so that its many forks stay cheap.
pub fn within_pool<R: Send>(parallel: bool, work: impl FnOnce() -> R + Send) -> R {
    #[cfg(feature = "rayon")]
    if parallel {
        let is_done = AtomicBool::new(false);
        return rayon::scope(|scope| {
            (1..count().min(MOST_AWAKE)).for_each(|_| scope.spawn(|_| stay_awake(&is_done)));
            let result = work();
            is_done.store(true, Relaxed);
            result
        });
    }
    let _ = parallel;
    work()
}

/// Takes up forks as they come. Rayon would put this thread to sleep between two of them,
/// and waking it takes longer than a fork lasts. The bound on idle turns ends the wait if
/// the work has panicked, or is itself waiting for this thread.
#[cfg(feature = "rayon")]
fn stay_awake(is_done: &AtomicBool) {
    let mut idle_turns = 0;
    while idle_turns < MOST_IDLE_TURNS && !is_done.load(Relaxed) {
        if rayon::yield_now() == Some(rayon::Yield::Executed) {
            idle_turns = 0;
        } else {
            idle_turns += 1;
            std::thread::yield_now();
        }
    }
}

pub fn join(first: impl FnOnce() + Send, second: impl FnOnce() + Send) {
    #[cfg(feature = "rayon")]
    rayon::join(first, second);
    #[cfg(not(feature = "rayon"))]
    {
        first();
        second();
    }
}

/// Calls `work` on every item, on several threads if `parallel`.
pub fn for_each<T: Send>(parallel: bool, items: &mut [T], work: impl Fn(&mut T) + Send + Sync) {
    #[cfg(feature = "rayon")]
    if parallel {
        use rayon::prelude::*;
        return items.par_iter_mut().for_each(work);
    }
    let _ = parallel;
    items.iter_mut().for_each(work);
}

/// Calls `work` on every item, with a state that each thread makes once. The threads take
/// one item at a time, so they finish together even if their speeds differ.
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
    if let workers @ 2.. = count().min(items.len()) {
        let items = std::sync::Mutex::new(items);
        let next = || items.lock().ok()?.next();
        return rayon::scope(|scope| {
            (0..workers).for_each(|_| scope.spawn(|_| drain(&mut core::iter::from_fn(next))));
        });
    }
    drain(&mut { items });
}
