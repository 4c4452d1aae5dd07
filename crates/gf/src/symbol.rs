//! The types in which callers may hold code symbols.

/// A type that holds one symbol of a word: `u8`, `u16`, `u32` or `i32`, and with
/// the `ff` feature the element type of the code's field.
///
/// `u8` is the fastest for fields of up to 256 elements, and `u16` for the rest.
pub trait Symbol: Copy + Default + Send + Sync + Sealed + 'static {}

/// What the library needs of a [`Symbol`]. Users cannot name this trait, so they can neither
/// implement `Symbol` nor come to depend on these methods.
pub trait Sealed: Sized {
    /// The largest value that the type can hold.
    const MAX_BITS: u32;

    /// Whether the type can stand for the elements of the field of this order.
    fn suits(order: usize) -> bool;

    /// The value as 32 bits; a negative one comes out above every field.
    fn to_bits(self) -> u32;

    /// The value as the caller wrote it, for error messages.
    fn to_integer(self) -> i64 {
        self.to_bits().into()
    }

    /// The symbol for an element of a field that the type suits.
    fn from_element(element: u16) -> Self;

    /// The slice itself if the type is `u8`, so that it needs no conversion.
    fn as_u8(_: &[Self]) -> Option<&[u8]> {
        None
    }

    /// The mutable slice itself if the type is `u8`.
    fn as_u8_mut(_: &mut [Self]) -> Option<&mut [u8]> {
        None
    }

    /// The slice itself if the type is `u16`.
    fn as_u16(_: &[Self]) -> Option<&[u16]> {
        None
    }

    /// The mutable slice itself if the type is `u16`.
    fn as_u16_mut(_: &mut [Self]) -> Option<&mut [u16]> {
        None
    }
}

macro_rules! integer_symbols {
    ($($integer:ty: $max:expr $(=> ($view:ident, $view_mut:ident))?),*) => {$(
        impl Symbol for $integer {}

        impl Sealed for $integer {
            const MAX_BITS: u32 = $max;

            #[inline]
            fn suits(order: usize) -> bool {
                order as u64 <= $max as u64 + 1
            }

            #[inline]
            fn to_bits(self) -> u32 {
                self as u32
            }

            #[inline]
            fn to_integer(self) -> i64 {
                self.into()
            }

            #[inline]
            fn from_element(element: u16) -> Self {
                element as Self
            }

            $(
                #[inline]
                fn $view(symbols: &[Self]) -> Option<&[Self]> {
                    Some(symbols)
                }

                #[inline]
                fn $view_mut(symbols: &mut [Self]) -> Option<&mut [Self]> {
                    Some(symbols)
                }
            )?
        }
    )*};
}

integer_symbols!(u8: 0xFF => (as_u8, as_u8_mut), u16: 0xFFFF => (as_u16, as_u16_mut), u32: u32::MAX, i32: u32::MAX);
