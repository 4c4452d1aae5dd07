//! Shortening and puncturing. This module maps a code's positions to those of its *parent*, the
//! code before it was shortened or punctured.
//!
//! Shortening fixes the last message symbols at 0 and removes them. Puncturing removes the last
//! parity symbols, which a decoder treats as erased.
//!
//! ```text
//!   parent                   m m m p m m p p p        m  message
//!   shorten=2, puncture=1    m m m p 0 0 p p ?        p  parity
//!   the resulting code       m m m p     p p
//! ```

use alloc::{vec, vec::Vec};

use agcodes_gf::runs::Runs;

/// The numbers of message symbols that shortening removes and of parity symbols that puncturing
/// removes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cut {
    pub shorten: usize,
    pub puncture: usize,
}

impl Cut {
    #[inline]
    pub fn is_none(self) -> bool {
        self.shorten == 0 && self.puncture == 0
    }
}

/// What has become of one of the parent's symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// The symbol is kept, at this position of the shortened or punctured code.
    Kept(u32),
    Shortened,
    Punctured,
}

/// The map between the positions of a shortened or punctured code and those of its parent.
pub struct Positions {
    /// For each position of the code, the corresponding position of the parent.
    pub kept: Vec<usize>,
    pub kept_runs: Runs,
    /// The positions of the message symbols in the shortened or punctured code, ascending.
    /// `message_runs` has them as runs, and `parent_message_runs` has the positions of the same
    /// symbols in the parent.
    pub message: Vec<usize>,
    pub message_runs: Runs,
    pub parent_message_runs: Runs,
    /// The parent's positions of the punctured symbols.
    pub punctured: Vec<usize>,
    /// For each position of the parent, whether it is shortened, punctured or kept, and where it is
    /// kept.
    pub fates: Vec<Fate>,
}

impl Positions {
    /// Maps the positions that remain when `cut` removes the last message symbols and the last
    /// parity symbols of a parent code of length `n`. The parent's `parity` positions must be
    /// ascending.
    pub fn new(n: usize, parity: &[usize], cut: Cut) -> Self {
        let mut is_parity = vec![false; n];
        for &position in parity {
            is_parity[position] = true;
        }
        let mut information: Vec<usize> = (0..n).filter(|&position| !is_parity[position]).collect();
        let shortened = information.split_off(information.len() - cut.shorten);
        let punctured = parity[parity.len() - cut.puncture..].to_vec();

        let mut fates = vec![Fate::Kept(0); n];
        for &position in &shortened {
            fates[position] = Fate::Shortened;
        }
        for &position in &punctured {
            fates[position] = Fate::Punctured;
        }
        let mut kept = Vec::with_capacity(n);
        for (position, fate) in fates.iter_mut().enumerate() {
            if let Fate::Kept(own) = fate {
                *own = kept.len() as u32;
                kept.push(position);
            }
        }
        let message: Vec<usize> = (0..kept.len()).filter(|&own| !is_parity[kept[own]]).collect();
        Self {
            kept_runs: Runs::to_indices(kept.iter().copied()),
            message_runs: Runs::to_indices(message.iter().copied()),
            parent_message_runs: Runs::to_indices(information),
            kept,
            message,
            punctured,
            fates,
        }
    }
}
