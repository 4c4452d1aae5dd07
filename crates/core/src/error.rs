use alloc::{format, string::String};

use agcodes_curves::BuildError;
use agcodes_gf::{Field, FieldError};

use crate::Code;

/// Why a code could not be built, or a word not be encoded or decoded.
///
/// [`Undecodable`](Self::Undecodable) is the channel's doing; all else is bad input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The word has more damage than the method can mend, or a checked packet fails its checksum.
    #[error("{}", describe(*packet_len, &refusal.explain(*max_erasures, *erasures)))]
    #[non_exhaustive]
    Undecodable {
        /// The code's radius.
        radius: usize,
        /// The most that 2 × errors + erasures may be.
        max_erasures: usize,
        /// The number of distinct erased positions.
        erasures: usize,
        /// What stood in the way.
        refusal: Refusal,
        /// For a packet, its length in bytes. A packet that has gained or lost bytes looks like
        /// heavy damage, and so does one that was sent with other settings.
        packet_len: Option<usize>,
    },
    /// A message or word has the wrong number of symbols.
    #[error("the {what} has {found} symbols, but this code needs {expected}")]
    #[non_exhaustive]
    Length {
        /// What was measured, such as `message` or `word`.
        what: &'static str,
        /// The length that would fit.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// A batch is not a whole number of messages or words.
    #[error("the batch has {found} symbols, which is not a multiple of {each}")]
    #[non_exhaustive]
    BatchLength {
        /// The length of one message or word.
        each: usize,
        /// The length given.
        found: usize,
    },
    /// A symbol is no element of the code's field.
    #[error("the symbol {value} at position {position} is not in {field}, whose symbols are 0 to {}", field.order() - 1)]
    #[non_exhaustive]
    Symbol {
        /// The symbol's index in the slice given.
        position: usize,
        /// The value given.
        value: i64,
        /// The code's field.
        field: Field,
    },
    /// The slice's type cannot stand for the elements of the code's field.
    #[error("the type {name} cannot hold the symbols of {field}: use u16")]
    #[non_exhaustive]
    SymbolType {
        /// The type given.
        name: &'static str,
        /// The code's field.
        field: Field,
    },
    /// A position lies outside the word.
    #[error("position {position} is out of range: the positions are 0 to {}", n - 1)]
    #[non_exhaustive]
    Position {
        /// The position given.
        position: usize,
        /// The code's length.
        n: usize,
    },
    /// A name, parameter or size was refused.
    #[error(transparent)]
    Build(#[from] BuildError),
}

/// Why a word is [`Undecodable`](Error::Undecodable).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Refusal {
    /// No codeword lies within the radius, and no method that went further found a credible one.
    PastRadius,
    /// Filling: no codeword has the symbols that are not erased, so one of those is wrong.
    Contradicted,
    /// Filling: the symbols that are not erased are too few, or too alike, to fix one codeword.
    Undetermined,
    /// List decoding: beside so many erasures, it guarantees fewer errors than were asked.
    #[non_exhaustive]
    ListRadius {
        /// The most on offer, if any are.
        most_errors: Option<usize>,
    },
}

impl Refusal {
    fn explain(self, max_erasures: usize, erasures: usize) -> String {
        match self {
            Self::PastRadius => format!(
                "2 × errors + erasures must be at most {max_erasures}, and it has {erasures} erasures"
            ),
            Self::ListRadius { most_errors: Some(most) } => {
                format!("beside its {erasures} erasures, a list reaches at most {most} errors")
            }
            Self::ListRadius { most_errors: None } => {
                format!(
                    "its {erasures} erasures are too many for a list, though filling may take them"
                )
            }
            Self::Contradicted => "no codeword has all the symbols that are not erased".into(),
            Self::Undetermined => {
                format!("the other symbols do not determine its {erasures} erasures")
            }
        }
    }
}

fn describe(packet_len: Option<usize>, reason: &str) -> String {
    let Some(length) = packet_len else { return format!("the word cannot be decoded: {reason}") };
    format!(
        "the packet cannot be decoded: it has more damage than its code corrects (in each block, \
         {reason}), or its length of {length} bytes is not the length that was sent, or the sender \
         has another code, depth or checksum setting"
    )
}

impl From<FieldError> for Error {
    fn from(error: FieldError) -> Self {
        Self::Build(error.into())
    }
}

impl Error {
    pub(crate) fn refused(code: &Code, erasures: usize, refusal: Refusal) -> Self {
        let (radius, max_erasures) = (code.radius(), code.max_erasures());
        Self::Undecodable { radius, max_erasures, erasures, refusal, packet_len: None }
    }
}

/// How the other crates check lengths and report refusals.
#[easy_ext::ext(ErrorInternals)]
pub impl Error {
    /// Refuses a `what` of `found` symbols, unless that many are `expected`.
    fn check_length(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
        if expected == found { Ok(()) } else { Err(Self::Length { what, expected, found }) }
    }

    /// The number of items of `each` symbols in a batch.
    fn count_batch(each: usize, found: usize) -> Result<usize, Error> {
        let count = found.checked_div(each).unwrap_or(0);
        if count * each == found { Ok(count) } else { Err(Self::BatchLength { each, found }) }
    }

    /// The refusal of a word that is past the radius.
    fn undecodable(code: &Code, erasures: usize) -> Self {
        Self::refused(code, erasures, Refusal::PastRadius)
    }

    /// Marks a refusal as that of a packet of this length. Other errors stay as they are.
    fn in_packet(mut self, length: usize) -> Self {
        if let Self::Undecodable { packet_len, .. } = &mut self {
            *packet_len = Some(length);
        }
        self
    }
}
