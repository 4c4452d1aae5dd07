use agcodes::semigroups::Semigroup;
use serde_json::{Value, json};

/// The longest list of gaps, order bounds or breakpoints. A longer one is null.
pub const MAX_LIST: u64 = 1 << 20;

/// A numerical semigroup's invariants and order bounds.
pub fn semigroup(semigroup: &Semigroup) -> Value {
    let genus = semigroup.genus();
    let has_short_list = 2 * semigroup.conductor() - genus <= MAX_LIST;
    json!({
        "minimal_generators": semigroup.minimal_generators(),
        "genus": genus,
        "conductor": semigroup.conductor(),
        "multiplicity": semigroup.multiplicity(),
        "gaps": (genus <= MAX_LIST).then(|| semigroup.gaps().collect::<Vec<_>>()),
        "apery": semigroup.apery_set(),
        "symmetric": semigroup.is_symmetric(),
        "telescopic": semigroup.is_telescopic(),
        "telescopic_order": semigroup.telescopic_order(),
        "acute": semigroup.is_acute(),
        "arf": semigroup.is_arf(),
        "arf_closure": semigroup.arf_closure().to_semigroup().ok().map(|closure| closure.minimal_generators().to_vec()),
        "order_bound": has_short_list.then(|| semigroup.order_bounds().ok()),
    })
}
