//! Checks and copies between the caller's symbols and the engine's elements.

use agcodes_gf::{Field, Symbol, kernels::Element};

use crate::Error;

pub(crate) fn check_type<S: Symbol>(field: &Field) -> Result<(), Error> {
    if S::suits(field.order()) {
        return Ok(());
    }
    Err(Error::SymbolType { name: core::any::type_name::<S>(), field: field.clone() })
}

/// Checks that all symbols are elements, except those that `is_erased` excuses.
/// Returns whether even those are.
pub(crate) fn check<S: Symbol>(
    field: &Field,
    symbols: &[S],
    is_erased: impl Fn(usize) -> bool,
) -> Result<bool, Error> {
    check_type::<S>(field)?;
    let order = field.order() as u32;
    if S::MAX_BITS < order {
        return Ok(true);
    }
    // No early exit, so that the usual case runs on whole vectors.
    let largest = S::from_element((order - 1) as u16).to_bits();
    if !symbols.iter().fold(false, |bad, symbol| bad | (symbol.to_bits() > largest)) {
        return Ok(true);
    }
    match (0..symbols.len())
        .find(|&position| symbols[position].to_bits() >= order && !is_erased(position))
    {
        Some(position) => Err(Error::Symbol {
            position,
            value: symbols[position].to_integer(),
            field: field.clone(),
        }),
        None => Ok(false),
    }
}

/// Copies symbols to a slice of the same length.
#[inline]
pub(crate) fn convert<S: Symbol, T: Symbol>(source: &[S], target: &mut [T]) {
    if let (Some(source), Some(target)) = (u8::view(source), u8::view_mut(target)) {
        return target.copy_from_slice(source);
    }
    if let (Some(source), Some(target)) = (u16::view(source), u16::view_mut(target)) {
        return target.copy_from_slice(source);
    }
    for (target, symbol) in target.iter_mut().zip(source) {
        *target = T::from_element(symbol.to_bits() as u16);
    }
}
