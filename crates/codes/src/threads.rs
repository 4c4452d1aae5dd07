//! The one place that decides between rayon and plain loops.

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
        return rayon::scope(|_| work());
    }
    let _ = parallel;
    work()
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
