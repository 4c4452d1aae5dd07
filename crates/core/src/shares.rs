//! Divides a batch into *shares*: runs of consecutive words, which threads take one at a time.

use agcodes_threads as threads;

/// The approximate number of symbols in a share. By measurement, a smaller share gains less than
/// its thread and its work space cost.
const SHARE_SYMBOLS: usize = 1 << 14;

/// The number of words in each share of a batch of `count` words of length n; it is at least 1. A
/// batch with fewer than twice `SHARE_SYMBOLS` symbols is a single share.
pub(crate) fn words_each(count: usize, n: usize) -> usize {
    let is_small = count.saturating_mul(n) < 2 * SHARE_SYMBOLS;
    let words = if is_small { count } else { SHARE_SYMBOLS / n };
    words.max(1)
}

/// Runs `work` on every share. If the caller gives its `own` work space, and there is only one
/// share or no other thread to help, the calling thread does it all in that space. Otherwise each
/// thread makes a work space by calling `another`.
pub(crate) fn run<T: Send, W>(
    shares: impl ExactSizeIterator<Item = T> + Send,
    own: Option<&mut W>,
    another: impl Fn() -> W + Sync,
    work: impl Fn(&mut W, T) + Sync,
) {
    match own.filter(|_| shares.len() < 2 || !threads::has_spare()) {
        Some(own) => shares.for_each(|share| work(own, share)),
        None => threads::share_out(shares, another, work),
    }
}
