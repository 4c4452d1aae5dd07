//! The frames in flight, which other threads encode or mend while the caller reads and writes.

use std::collections::VecDeque;

pub use agcodes_threads::Job;
use agcodes_threads::{self as threads, Pending};

/// A bounded queue of jobs. They come back in the order in which they were started.
pub struct Jobs<J> {
    running: VecDeque<Pending<J>>,
    limit: usize,
}

impl<J: Job> Jobs<J> {
    /// An empty queue for up to `most` jobs, but at most two more than the current pool has
    /// threads. With a single thread, the queue takes one job.
    pub fn new(most: usize) -> Self {
        // Two jobs more than threads keep the threads busy while the caller handles a finished one.
        let limit = if threads::count() == 1 { 1 } else { most.min(threads::count() + 2) };
        Self { running: VecDeque::new(), limit }
    }

    /// The number of jobs at which the queue is full. `start` does not check this limit, so the
    /// caller must.
    pub fn limit(&self) -> usize {
        self.limit
    }

    /// Lowers the limit to `most`, if it is higher. Jobs that have been started are not affected.
    pub fn restrict(&mut self, most: usize) {
        self.limit = self.limit.min(most);
    }

    pub fn len(&self) -> usize {
        self.running.len()
    }

    pub fn is_full(&self) -> bool {
        self.running.len() >= self.limit
    }

    pub fn is_empty(&self) -> bool {
        self.running.is_empty()
    }

    /// Whether the oldest job is done.
    pub fn has_result(&self) -> bool {
        self.running.front().is_some_and(Pending::is_done)
    }

    pub fn start(&mut self, job: J) {
        self.running.push_back(Pending::start(job));
    }

    /// Waits for the oldest job to finish, and takes it out of the queue. Returns `None` if the
    /// queue is empty.
    pub fn next(&mut self) -> Option<J> {
        self.running.pop_front().map(Pending::wait)
    }
}
