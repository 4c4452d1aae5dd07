//! One element at a time, for any field and processor.

use alloc::sync::Arc;
use core::marker::PhantomData;

use super::{
    Element,
    isa::KernelName,
    lanes::{Lanes, Registers},
    operations::Operations,
};
use crate::Field;

pub fn operations<E: Element>(field: &Field) -> Arc<dyn Operations<E>> {
    match field.characteristic() {
        2 => Arc::new(Scalar::<E, true>(field.clone(), PhantomData)),
        _ => Arc::new(Scalar::<E, false>(field.clone(), PhantomData)),
    }
}

#[derive(Clone, Copy)]
pub struct Single;

impl<E: Element> Registers<E> for Single {
    type Vector = u16;
    const WIDTH: usize = 1;
    const COUNT: usize = 16;

    fn enter<K: KernelName, R>(self, _: K, work: impl FnOnce() -> R) -> R {
        work()
    }
    fn zero(self) -> u16 {
        0
    }
    fn load(self, source: &[E]) -> u16 {
        source[0].get()
    }
    fn store(self, target: &mut [E], vector: u16) {
        target[0] = E::new(vector);
    }
    fn load_pieces<'a>(self, source: impl Fn(usize) -> &'a [E]) -> u16 {
        source(0)[0].get()
    }
    fn load_part(self, _: &[E]) -> u16 {
        0
    }
    fn store_part(self, _: &mut [E], _: u16) {}
    fn unzip(self, first: u16, second: u16) -> (u16, u16) {
        (first, second)
    }
    fn zip(self, even: u16, odd: u16) -> (u16, u16) {
        (even, odd)
    }
    fn splice(self, _: u16, _: usize, second: u16) -> u16 {
        second
    }
    fn zeros(self, vector: u16) -> u64 {
        u64::from(vector == 0)
    }
}

struct Scalar<E, const BINARY: bool>(Field, PhantomData<E>);

impl<E: Element, const BINARY: bool> Lanes for Scalar<E, BINARY> {
    type Element = E;
    type Registers = Single;
    type Constant = u16;
    type Sum = u16;
    type ByConstants = Self;
    const IS_BINARY: bool = BINARY;
    const MAX_BLOCK: usize = 4;

    fn by_constants(&self) -> &Self {
        self
    }

    fn registers(&self) -> Single {
        Single
    }
    #[inline(always)]
    fn add(&self, a: u16, b: u16) -> u16 {
        if BINARY { a ^ b } else { self.0.add(a, b) }
    }
    fn constant(&self, c: E) -> u16 {
        c.get()
    }
    #[inline(always)]
    fn by_constant(&self, a: u16, c: u16) -> u16 {
        self.0.mul(a, c)
    }
    fn empty_sum(&self) -> u16 {
        0
    }
    #[inline(always)]
    fn accumulate(&self, sum: u16, a: u16, b: u16) -> u16 {
        self.add(sum, self.0.mul(a, b))
    }
    fn finish(&self, sum: u16) -> u16 {
        sum
    }
}
