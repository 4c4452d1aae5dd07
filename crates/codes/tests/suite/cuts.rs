//! Shortening and puncturing.

use agcodes_codes::cut::{Cut, Fate, Positions};

/// Checks the example that is drawn in the documentation of the module `cut`.
#[test]
fn a_cut_drops_the_last_symbols_of_each_kind() {
    let positions = Positions::new(9, &[3, 6, 7, 8], Cut { shorten: 2, puncture: 1 });
    assert_eq!(
        (&positions.kept[..], &positions.punctured[..]),
        (&[0, 1, 2, 3, 6, 7][..], &[8][..])
    );
    assert_eq!(positions.message, [0, 1, 2]);
    let last = [Fate::Shortened, Fate::Shortened, Fate::Kept(4), Fate::Kept(5), Fate::Punctured];
    assert_eq!(positions.fates[4..], last);

    let (mut parent, mut word) = ([9u8; 9], [0u16; 6]);
    positions.kept_runs.scatter_among_zeros(&[1u16, 2, 3, 4, 5, 6], &mut parent);
    assert_eq!(parent, [1, 2, 3, 4, 0, 0, 5, 6, 0]);
    positions.kept_runs.gather(&parent, &mut word);
    assert_eq!(word, [1, 2, 3, 4, 5, 6]);
}
