//! An owner whose contents are dropped by code that is compiled once, in this crate.
//!
//! Rust compiles the code that drops a type again in every crate that drops one. A
//! [`Code`](crate::Code) or a corrector owns hundreds of types of tables, so that would cost each
//! such crate, and each build of a user's program, more than all its own code.

use core::{
    mem::ManuallyDrop,
    ops::{Deref, DerefMut},
};

/// Holds a pointer `P`, such as an `Arc` or a `Box`, and dereferences as that does.
pub(crate) struct Opaque<P> {
    /// The pointer, which is `None` only once it has been dropped. `ManuallyDrop` keeps the
    /// compiler from generating any code to drop it.
    pointer: ManuallyDrop<Option<P>>,
    release: fn(&mut Option<P>),
}

impl<P> Opaque<P> {
    /// Call this only from functions that are not generic, or the caller's crate compiles
    /// `release`.
    pub fn new(pointer: P) -> Self {
        Self { pointer: ManuallyDrop::new(Some(pointer)), release: |pointer| *pointer = None }
    }
}

impl<P: Deref> Deref for Opaque<P> {
    type Target = P::Target;

    fn deref(&self) -> &P::Target {
        self.pointer.as_deref().expect("only `drop` takes the pointer")
    }
}

impl<P: DerefMut> DerefMut for Opaque<P> {
    fn deref_mut(&mut self) -> &mut P::Target {
        self.pointer.as_deref_mut().expect("only `drop` takes the pointer")
    }
}

impl<P: Clone> Clone for Opaque<P> {
    fn clone(&self) -> Self {
        Self { pointer: self.pointer.clone(), release: self.release }
    }
}

impl<P> Drop for Opaque<P> {
    fn drop(&mut self) {
        (self.release)(&mut self.pointer);
    }
}
