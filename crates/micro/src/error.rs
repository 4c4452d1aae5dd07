use core::fmt;

/// Why a call failed. [`Undecodable`](Self::Undecodable) is the channel's doing; all else is bad
/// input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Error {
    /// No codeword lies within the radius.
    #[non_exhaustive]
    Undecodable {
        /// The most that 2 × errors + erasures may be.
        max_erasures: usize,
        /// The number of distinct erased symbols.
        erasures: usize,
    },
    /// A buffer has the wrong length.
    #[non_exhaustive]
    Length {
        /// Which one, such as `message` or `work buffer`.
        what: &'static str,
        /// The length given.
        found: usize,
        /// The least that would fit.
        least: usize,
        /// The most that would fit.
        most: usize,
    },
    /// A symbol is no element of the code's field.
    #[non_exhaustive]
    Symbol {
        /// The symbol's index in the buffer given.
        position: usize,
        /// The value given.
        value: u8,
        /// The number of elements of the field.
        field: usize,
    },
    /// An erasure lies outside the word or the packet.
    #[non_exhaustive]
    Position {
        /// The position given.
        position: usize,
        /// The length of the word or the packet.
        len: usize,
    },
}

impl Error {
    pub(crate) fn check_length(
        what: &'static str,
        found: usize,
        least: usize,
        most: usize,
    ) -> Result<(), Self> {
        match (least..=most).contains(&found) {
            true => Ok(()),
            false => Err(Self::Length { what, found, least, most }),
        }
    }

    pub(crate) fn check_positions(erasures: &[usize], len: usize) -> Result<(), Self> {
        let outside = erasures.iter().find(|&&position| position >= len);
        outside.map_or(Ok(()), |&position| Err(Self::Position { position, len }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Undecodable { max_erasures, erasures } => write!(
                f,
                "the word cannot be decoded: 2 × errors + erasures must be at most {max_erasures}, \
                 and it has {erasures} erasures; a packet also fails if its length has changed"
            ),
            Self::Length { what, found, least, most } => {
                write!(f, "the {what} has {found} bytes, but this code needs ")?;
                match most {
                    usize::MAX => write!(f, "at least {least}"),
                    _ if most < least => f.write_str("a message of 8 bits or more for packets"),
                    _ if most == least => write!(f, "{least}"),
                    _ => write!(f, "{least} to {most}"),
                }
            }
            Self::Symbol { position, value, field } => write!(
                f,
                "the symbol {value} at position {position} is not in GF({field}): \
                 it must be below {field}"
            ),
            Self::Position { position, len } => {
                write!(f, "the erasure at {position} is out of range: it must be below {len}")
            }
        }
    }
}

impl core::error::Error for Error {}
