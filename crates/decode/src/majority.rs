//! Boyer and Moore's running majority.
//!
//! The method keeps only the leading value and its lead. A vote for another value cancels its own
//! weight from that lead. A value with over half of the total weight cannot be cancelled, so it
//! leads at the end. If there is no such value, any value may lead. That does no harm, because no
//! error is accepted before it has reproduced every syndrome.

use agcodes_gf::kernels::Element;

#[derive(Clone, Copy, Default)]
pub(crate) struct Majority<E> {
    value: E,
    lead: usize,
}

impl<E: Element> Majority<E> {
    pub fn add(&mut self, value: E, weight: usize) {
        if value == self.value {
            self.lead += weight;
        } else if weight > self.lead {
            *self = Self { value, lead: weight - self.lead };
        } else {
            self.lead -= weight;
        }
    }

    /// The leading value, or `None` if the votes have cancelled or there were none. A value with
    /// over half of the total weight always leads, but the leading value need not have that much.
    pub fn winner(self) -> Option<E> {
        (self.lead > 0).then_some(self.value)
    }
}
