//! Ending the work on a long packet from another thread, as Ctrl-C in Python has to.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use agcodes_core::BuildError;

#[derive(Default)]
pub(super) struct Stop(pub Option<Arc<AtomicBool>>);

impl Stop {
    #[inline]
    pub fn check(&self) -> Result<(), BuildError> {
        match &self.0 {
            Some(flag) if flag.load(Ordering::Relaxed) => {
                Err(BuildError::invalid("call", "interrupted", "one that is left to finish"))
            }
            _ => Ok(()),
        }
    }
}
