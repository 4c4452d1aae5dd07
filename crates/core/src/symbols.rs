//! Checks on the caller's symbols, and views of them that the compiled code can read.

use alloc::vec::Vec;

pub(crate) use agcodes_gf::runs::convert;
use agcodes_gf::{Field, Symbol};

use crate::{Error, engine::Width};

/// A slice of `u8` or of `u16`. Those are the *native* types of symbol, for which the encoders and
/// decoders are compiled.
pub(crate) type Symbols<'a> = Width<&'a [u8], &'a [u16]>;
pub(crate) type SymbolsMut<'a> = Width<&'a mut [u8], &'a mut [u16]>;

pub(crate) fn is_native<S: Symbol>() -> bool {
    S::as_u8(&[]).is_some() || S::as_u16(&[]).is_some()
}

/// Views a slice as [`Symbols`], without copying. It panics unless `S` is `u8` or `u16`.
pub(crate) fn view<S: Symbol>(symbols: &[S]) -> Symbols<'_> {
    let narrow = S::as_u8(symbols).map(Width::Narrow);
    narrow.or(S::as_u16(symbols).map(Width::Wide)).expect("the type is native")
}

/// Views a slice as [`SymbolsMut`], without copying. It panics unless `S` is `u8` or `u16`.
pub(crate) fn view_mut<S: Symbol>(symbols: &mut [S]) -> SymbolsMut<'_> {
    let view = match S::as_u8(symbols) {
        Some(_) => S::as_u8_mut(symbols).map(Width::Narrow),
        None => S::as_u16_mut(symbols).map(Width::Wide),
    };
    view.expect("the type is native")
}

pub(crate) fn check_type<S: Symbol>(field: &Field) -> Result<(), Error> {
    if S::suits(field.order()) {
        return Ok(());
    }
    Err(Error::SymbolType { name: core::any::type_name::<S>(), field: field.clone() })
}

/// Whether all symbols are elements of the field. The type `S` must already have passed
/// [`check_type`] for this field.
pub(crate) fn are_elements<S: Symbol>(field: &Field, symbols: &[S]) -> bool {
    let order = field.order() as u32;
    let largest = S::from_element((order - 1) as u16).to_bits();
    // The loop has no early exit, so that it runs on whole vectors.
    S::MAX_BITS < order
        || !symbols.iter().fold(false, |is_bad, symbol| is_bad | (symbol.to_bits() > largest))
}

/// Checks that the type suits the field, and that all symbols are elements of it.
pub(crate) fn check<S: Symbol>(field: &Field, symbols: &[S]) -> Result<(), Error> {
    check_type::<S>(field)?;
    if are_elements(field, symbols) { Ok(()) } else { check_except(field, symbols, &[]) }
}

/// Checks that each symbol is an element of the field or is flagged as erased. An empty `is_erased`
/// means that no symbol is erased.
#[cold]
pub(crate) fn check_except<S: Symbol>(
    field: &Field,
    symbols: &[S],
    is_erased: &[bool],
) -> Result<(), Error> {
    for (position, symbol) in symbols.iter().enumerate() {
        if symbol.to_bits() as usize >= field.order() && is_erased.get(position) != Some(&true) {
            let (value, field) = (symbol.to_integer(), field.clone());
            return Err(Error::Symbol { position, value, field });
        }
    }
    Ok(())
}

/// Overwrites `copy` with the symbols as `u16`, with 0 for each value outside the field.
pub(crate) fn copy_elements<'a, S: Symbol>(
    field: &Field,
    symbols: &[S],
    copy: &'a mut Vec<u16>,
) -> &'a mut [u16] {
    let order = field.order() as u32;
    copy.clear();
    let values = symbols.iter().map(|symbol| symbol.to_bits());
    copy.extend(values.map(|value| if value < order { value as u16 } else { 0 }));
    copy
}
