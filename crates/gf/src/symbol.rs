//! The types in which callers may hold code symbols.

pub(crate) mod sealed {
    pub trait Sealed {}
}

/// A type that holds one symbol of a word: `u8`, `u16`, `u32` or `i32`, and with
/// the `ff` feature the element type of the code's field.
///
/// `u8` is the fastest for fields of up to 256 elements, and `u16` for the rest.
pub trait Symbol: Copy + Default + Send + Sync + sealed::Sealed + 'static {
    /// Whether the type can stand for the elements of the field of this order.
    #[doc(hidden)]
    fn suits(order: usize) -> bool;
    /// The value as 32 bits; a negative one comes out above every field.
    #[doc(hidden)]
    fn to_bits(self) -> u32;
    /// The value as the caller wrote it, for error messages.
    #[doc(hidden)]
    fn to_integer(self) -> i64 {
        self.to_bits().into()
    }
    /// The symbol for an element of a field that the type suits.
    #[doc(hidden)]
    fn from_element(element: u16) -> Self;
    /// Copies symbols to a slice of any type that suits their field, as far as both reach.
    #[doc(hidden)]
    #[inline]
    fn copy_symbols<T: Symbol>(source: &[Self], target: &mut [T]) {
        convert_each(source, target);
    }
    /// The same from bytes and from 16-bit words, so that a type can take its own in bulk.
    #[doc(hidden)]
    #[inline]
    fn copy_from_u8(source: &[u8], target: &mut [Self]) {
        convert_each(source, target);
    }
    #[doc(hidden)]
    #[inline]
    fn copy_from_u16(source: &[u16], target: &mut [Self]) {
        convert_each(source, target);
    }
    /// The largest value that the type can hold.
    #[doc(hidden)]
    const MAX_BITS: u32;
}

#[inline]
fn convert_each<S: Symbol, T: Symbol>(source: &[S], target: &mut [T]) {
    for (target, symbol) in target.iter_mut().zip(source) {
        *target = T::from_element(symbol.to_bits() as u16);
    }
}

macro_rules! integer_symbols {
    ($($integer:ty: $max:expr $(=> $from_own:ident)?),*) => {$(
        impl sealed::Sealed for $integer {}

        impl Symbol for $integer {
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
                fn copy_symbols<T: Symbol>(source: &[Self], target: &mut [T]) {
                    T::$from_own(source, target);
                }

                #[inline]
                fn $from_own(source: &[Self], target: &mut [Self]) {
                    let len = source.len().min(target.len());
                    target[..len].copy_from_slice(&source[..len]);
                }
            )?
        }
    )*};
}

integer_symbols!(u8: 0xFF => copy_from_u8, u16: 0xFFFF => copy_from_u16, u32: u32::MAX, i32: u32::MAX);
