//! Pools that fit the process's limits. Too few resources cost threads, and never a panic.

use core::{error::Error, iter::successors};
use std::{sync::OnceLock, thread};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

/// Whether the caller is in a pool, or else the global one can be had. Rayon tries only once to
/// start that, and panics on every later use if it has failed.
pub fn exists() -> bool {
    static HAS_GLOBAL: OnceLock<bool> = OnceLock::new();
    let start_global = || {
        let built = ThreadPoolBuilder::new().num_threads(affordable(0)).build_global();
        // The one error without a cause says that the pool is there already.
        built.err().is_none_or(|error| error.source().is_none())
    };
    // Where there are no threads at all, rayon makes the caller its pool.
    cfg!(target_family = "wasm")
        || rayon_core::current_thread_index().is_some()
        || *HAS_GLOBAL.get_or_init(start_global)
}

/// A front end's own pool, or none if no thread can be started.
pub struct Pool(Option<ThreadPool>);

impl Pool {
    /// A pool of up to `wanted` threads, with 0 for rayon's default.
    pub fn new(wanted: usize) -> Self {
        let mut sizes =
            successors(Some(affordable(wanted)), |&size| (size > 1).then_some(size / 2));
        Self(sizes.find_map(|size| ThreadPoolBuilder::new().num_threads(size).build().ok()))
    }

    /// Runs `work` with this as the current pool.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// The same without waiting for the work, if there is a thread to leave it to.
    pub fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        match &self.0 {
            Some(pool) => pool.spawn(work),
            None => work(),
        }
    }
}

/// As many of the threads wanted as leave half of the address space to the work.
fn affordable(wanted: usize) -> usize {
    /// A thread's stack, and the arena that glibc's allocator reserves for it.
    const BYTES_PER_THREAD: u64 = (2 + 64) << 20;
    let from_environment = || std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok();
    let wanted = [Some(wanted), from_environment()].into_iter().flatten().find(|&count| count > 0);
    let wanted = wanted.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from));
    let room = address_space().map(|bytes| bytes / 2 / BYTES_PER_THREAD);
    room.and_then(|room| usize::try_from(room).ok()).map_or(wanted, |room| wanted.min(room.max(1)))
}

/// The smaller limit of `ulimit -v` and `ulimit -d`, in bytes.
fn address_space() -> Option<u64> {
    // Only Linux has this file, and only its allocator reserves a large arena for each thread.
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let soft_limit = |line: &str| {
        let values =
            line.strip_prefix("Max address space").or(line.strip_prefix("Max data size"))?;
        // A limit of `unlimited` is no number.
        values.split_whitespace().next()?.parse().ok()
    };
    limits.lines().filter_map(soft_limit).min()
}
