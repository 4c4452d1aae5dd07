//! Frames in work on other threads, while the caller's thread reads and writes.

use std::{
    collections::VecDeque,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::mpsc::{Receiver, sync_channel},
    thread,
};

/// The work on one frame, with the buffers that it keeps for the next.
pub trait Job: Send + 'static {
    fn run(&mut self);
}

/// Jobs come back in the order in which they were started.
pub struct Jobs<J> {
    running: VecDeque<Receiver<thread::Result<J>>>,
    limit: usize,
}

impl<J: Job> Jobs<J> {
    pub fn new(most: usize) -> Self {
        // Spare jobs keep the threads busy while the caller handles a finished one.
        let limit = if pool::threads() == 1 { 1 } else { most.min(pool::threads() + 2) };
        Self { running: VecDeque::new(), limit }
    }

    pub fn is_full(&self) -> bool {
        self.running.len() >= self.limit
    }

    pub fn start(&mut self, mut job: J) {
        let (sender, receiver) = sync_channel(1);
        let task = move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| job.run()));
            // Nobody waits if the stream was dropped.
            let _ = sender.send(outcome.map(|()| job));
        };
        if self.limit == 1 {
            task()
        } else {
            pool::spawn(task)
        }
        self.running.push_back(receiver);
    }

    /// Waits for the oldest job, if there is one.
    pub fn next(&mut self) -> Option<J> {
        let receiver = self.running.pop_front()?;
        let outcome = loop {
            match receiver.try_recv() {
                Ok(outcome) => break outcome,
                // A thread of the pool must not sleep on a job that is still in its own queue.
                Err(_) if pool::help() => {}
                Err(_) => break receiver.recv().expect("every job reports back"),
            }
        };
        Some(outcome.unwrap_or_else(|panic| resume_unwind(panic)))
    }
}

#[cfg(feature = "rayon")]
mod pool {
    pub use rayon::{current_num_threads as threads, spawn_fifo as spawn};

    pub fn help() -> bool {
        rayon::yield_now() == Some(rayon::Yield::Executed)
    }
}

#[cfg(not(feature = "rayon"))]
mod pool {
    pub fn threads() -> usize {
        1
    }

    pub fn spawn(task: impl FnOnce()) {
        task();
    }

    pub fn help() -> bool {
        false
    }
}
