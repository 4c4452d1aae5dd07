//! What a decoder is given, and what it gives back.

use alloc::vec::Vec;

/// One word to decode.
#[derive(Clone, Copy)]
pub struct Task<'a, E> {
    /// The received word. Its symbols are in their public form, and not in the back end's working
    /// form.
    pub word: &'a [E],
    /// The erased positions, distinct and ascending.
    pub erasures: &'a [usize],
    /// The most errors to accept outside the erasures. Twice this, plus the number
    /// of erasures, is below the code's distance.
    pub max_errors: usize,
}

/// The nonzero entries of an error vector, which is the received word minus the codeword. Each is a
/// pair (position, value in its public form). Wrong symbols at erased positions are listed too.
pub type Errors<E> = Vec<(usize, E)>;

impl<E> Task<'_, E> {
    /// The largest value of 2 × errors + erasures that the task allows. It is below the distance,
    /// so the syndromes determine an error on any known set of at most this many positions.
    pub(crate) fn budget(&self) -> usize {
        2 * self.max_errors + self.erasures.len()
    }

    /// Whether at most `max_errors` of the `errors` lie outside the erasures. The `errors` must
    /// ascend by position.
    pub(crate) fn allows(&self, errors: &Errors<E>) -> bool {
        debug_assert!(errors.is_sorted_by_key(|error| error.0));
        if errors.len() <= self.max_errors {
            return true;
        }
        // Both lists ascend, so one walk through each finds what they share.
        let mut erasures = self.erasures;
        let mut unannounced = 0;
        for (position, _) in errors {
            while erasures.first().is_some_and(|erased| erased < position) {
                erasures = &erasures[1..];
            }
            unannounced += usize::from(erasures.first() != Some(position));
        }
        unannounced <= self.max_errors
    }
}

/// Sorts errors by position. They come nearly sorted, which suits an insertion sort.
pub(crate) fn sort_by_position<E>(errors: &mut Errors<E>) {
    for end in 1..errors.len() {
        if errors[end].0 < errors[end - 1].0 {
            let index = errors[..end].partition_point(|error| error.0 < errors[end].0);
            errors[index..=end].rotate_right(1);
        }
    }
}
