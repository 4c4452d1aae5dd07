//! The errors of encoding and decoding, and their messages.

use alloc::{format, string::String};

use agcodes_curves::BuildError;
use agcodes_gf::{Field, FieldError};

use crate::{Code, Strategy};

/// Why a code could not be built, or a word not be encoded or decoded.
///
/// [`Undecodable`](Self::Undecodable) means too much damage in valid input. [`Build`](Self::Build)
/// means a name, parameter or size that was refused, and [`Interrupted`](Self::Interrupted) a call
/// that was stopped. Each other variant is one misuse of a call.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The word has more damage than the strategy can mend, or a checked packet fails its checksum.
    #[error("{}", describe(*packet_len, *refusal, &self.reason(None).unwrap_or_default()))]
    #[non_exhaustive]
    Undecodable {
        /// The code's radius.
        radius: usize,
        /// The most that 2 × errors + erasures may be for hard decoding.
        max_erasures: usize,
        /// The number of distinct erased symbols in the word, or in the packet's block that failed.
        /// If a packet fails its checksum, it is the number of erased bytes in the whole packet.
        erasures: usize,
        /// The strategy that the call asked for. A packet's blocks may have been tried by others
        /// too.
        strategy: Strategy,
        /// The reason for the refusal.
        refusal: Refusal,
        /// For a packet, its length in bytes. A packet that has gained or lost bytes looks like
        /// heavy damage, and so does one that was sent with other settings.
        packet_len: Option<usize>,
    },
    /// A message, a word or its side information has the wrong number of symbols.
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
    /// A packet's length is not one that encoding gives for any length of data.
    #[error(
        "invalid packet length `{found}`: expected a whole packet, such as {} or {} bytes",
        nearest[0],
        nearest[1]
    )]
    #[non_exhaustive]
    PacketLength {
        /// The length given, in bytes.
        found: usize,
        /// Two valid packet lengths, in bytes: the nearest below and above the given one, or the
        /// two shortest if no packet is shorter.
        nearest: [usize; 2],
    },
    /// The buffer for a packet's parity has the wrong length for the packet's data.
    #[error(
        "invalid parity length `{found}`: expected {expected} bytes, for {data_len} bytes of data"
    )]
    #[non_exhaustive]
    ParityLength {
        /// The length given, in bytes.
        found: usize,
        /// The length that would fit.
        expected: usize,
        /// The length of the data.
        data_len: usize,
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
    /// A position lies outside the word, or an erasure's offset outside the packet.
    #[error("position {position} is out of range: {}", describe_positions(*n))]
    #[non_exhaustive]
    Position {
        /// The position given.
        position: usize,
        /// The length of the word, the batch or the packet.
        n: usize,
    },
    /// A reliability is negative or NaN.
    #[error("invalid reliability `{found}` at {}: expected 0 or more", locate(*position, *each, "position"))]
    #[non_exhaustive]
    Reliability {
        /// The reliability's index in the slice given.
        position: usize,
        /// The number of reliabilities for one word or packet.
        each: usize,
        /// The value given, as text.
        found: String,
    },
    /// An LLR is NaN.
    #[error("invalid LLR `NaN` at {}: expected a number", locate(*position, *each, "bit"))]
    #[non_exhaustive]
    Llr {
        /// The LLR's index in the slice given.
        position: usize,
        /// The number of LLRs for one word or packet.
        each: usize,
    },
    /// The number of LLRs is not the number of bits in the word, the batch or the packet.
    #[error(
        "invalid number of LLRs `{found}`: expected {expected}, which is {each} for each {}",
        if *each == 8 { "byte" } else { "symbol" }
    )]
    #[non_exhaustive]
    LlrCount {
        /// The number given.
        found: usize,
        /// The number that would fit.
        expected: u64,
        /// The number of bits in a symbol of a word, or in a byte of a packet.
        each: usize,
    },
    /// LLRs were given for a code whose symbols are not made of bits.
    #[error("bit LLRs need a field GF(2^m), but this code is over {field}: give reliabilities")]
    #[non_exhaustive]
    LlrField {
        /// The code's field.
        field: Field,
    },
    /// The work was ended from outside, as Ctrl-C in Python ends it. No Rust program gets this.
    #[error("the call was interrupted")]
    Interrupted,
    /// A name, parameter or size was refused.
    #[error(transparent)]
    Build(#[from] BuildError),
}

/// Why a word or a packet is [`Undecodable`](Error::Undecodable).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Refusal {
    /// No codeword lies within the radius, and the strategy found no credible one beyond it. For
    /// [`Strategy::list`], no codeword lies within its number of errors, even if that is below the
    /// radius.
    PastRadius,
    /// In filling erasures, no codeword agrees with all the symbols that are not erased, so at
    /// least one of those is wrong.
    Contradicted,
    /// In filling erasures, the symbols that are not erased do not determine one codeword: their
    /// positions contain no information set. More symbols are needed.
    Undetermined,
    /// The word has too many erasures for list decoding to guarantee the number of errors asked
    /// for.
    #[non_exhaustive]
    ListRadius {
        /// The most errors that can be listed in addition to the word's erasures, or `None` if the
        /// erasures alone are too many.
        most_errors: Option<usize>,
    },
    /// The two best codewords fit equally well. [`Corrector::list`](crate::Corrector::list) gives
    /// both.
    Tie,
    /// Every block of a checked packet was decoded, but the data fails its checksum.
    Checksum,
}

/// What the front ends need of a refusal.
#[easy_ext::ext(RefusalInternals)]
pub impl Refusal {
    /// The variant's name, as Python shows it.
    fn name(self) -> &'static str {
        match self {
            Self::PastRadius => "past_radius",
            Self::Contradicted => "contradicted",
            Self::Undetermined => "undetermined",
            Self::ListRadius { .. } => "list_radius",
            Self::Tie => "tie",
            Self::Checksum => "checksum",
        }
    }
}

fn describe(packet_len: Option<usize>, refusal: Refusal, reason: &str) -> String {
    let Some(length) = packet_len else { return format!("the word cannot be decoded: {reason}") };
    let place = if refusal == Refusal::Checksum { "" } else { "in one of its blocks, " };
    format!(
        "the packet cannot be decoded: it has more damage than its code corrects ({place}{reason}), \
         or its length of {length} bytes is not the length that was sent, or the sender has another \
         code, depth or checksum setting"
    )
}

/// Spells out an index among the values of a batch, in which each word has `each` of them.
fn locate(index: usize, each: usize, unit: &str) -> String {
    match index.checked_div(each) {
        Some(word @ 1..) => {
            format!("index {index}, which is {unit} {} of word {word}", index % each)
        }
        _ => format!("index {index}"),
    }
}

fn describe_positions(n: usize) -> String {
    n.checked_sub(1)
        .map_or("there are none".into(), |last| format!("the positions are 0 to {last}"))
}

impl From<FieldError> for Error {
    fn from(error: FieldError) -> Self {
        Self::Build(error.into())
    }
}

/// How the other crates check lengths and report refusals.
#[easy_ext::ext(ErrorInternals)]
pub impl Error {
    /// Returns a `Length` error unless `found` equals `expected`. `what` names the thing measured.
    fn check_length(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
        if expected == found { Ok(()) } else { Err(Self::Length { what, expected, found }) }
    }

    /// Returns an `LlrCount` error unless the number of LLRs, `found`, is `len` symbols × `each`
    /// bits.
    fn check_llr_count(len: usize, each: usize, found: usize) -> Result<(), Error> {
        let expected = len as u64 * each as u64;
        if found as u64 == expected {
            Ok(())
        } else {
            Err(Self::LlrCount { found, expected, each })
        }
    }

    /// The number of messages or words of `each` symbols in a batch of `found` symbols. It fails if
    /// `found` is not a multiple of `each`.
    fn count_batch(each: usize, found: usize) -> Result<usize, Error> {
        let count = found.checked_div(each).unwrap_or(0);
        if count * each == found { Ok(count) } else { Err(Self::BatchLength { each, found }) }
    }

    /// The error for a packet whose length of `found` bytes is invalid. `nearest` has the two valid
    /// lengths to suggest.
    fn packet_length(found: usize, nearest: [usize; 2]) -> Self {
        Self::PacketLength { found, nearest }
    }

    /// The error for `found` bytes of parity, where `data_len` bytes of data need `expected` bytes.
    fn parity_length(found: usize, expected: usize, data_len: usize) -> Self {
        Self::ParityLength { found, expected, data_len }
    }

    /// The `Undecodable` error for a word that `strategy` has refused. `erasures` is the number of
    /// the word's erased symbols.
    fn refused(code: &Code, strategy: Strategy, erasures: usize, refusal: Refusal) -> Self {
        let (radius, max_erasures) = (code.radius(), code.max_erasures());
        Self::Undecodable { radius, max_erasures, erasures, strategy, refusal, packet_len: None }
    }

    /// The `Undecodable` error for a word that is past the hard decoder's radius. `erasures` is the
    /// number of the word's erased symbols.
    fn undecodable(code: &Code, erasures: usize) -> Self {
        Self::refused(code, Strategy::HARD, erasures, Refusal::PastRadius)
    }

    /// Records in an `Undecodable` error that it is about a packet of `length` bytes. Other errors
    /// stay as they are.
    fn in_packet(mut self, length: usize) -> Self {
        if let Self::Undecodable { packet_len, .. } = &mut self {
            *packet_len = Some(length);
        }
        self
    }

    /// Why a word was refused, as a clause in which "it" is the word. Other errors give `None`. An
    /// error does not hold its code, so a caller that has the code passes it to get more figures.
    fn reason(&self, code: Option<&Code>) -> Option<String> {
        let &Self::Undecodable { max_erasures, erasures, strategy, refusal, .. } = self else {
            return None;
        };
        Some(match refusal {
            Refusal::PastRadius if strategy == Strategy::HARD => format!(
                "2 × errors + erasures must be at most {max_erasures}, and it has {erasures} \
                 erasures"
            ),
            Refusal::PastRadius => match strategy.definition().failure {
                Some(failure) => failure(strategy.parameter(), code),
                None => format!("the strategy `{strategy}` found no codeword for it"),
            },
            Refusal::Contradicted => {
                "no codeword has its known symbols, so one of those is wrong".into()
            }
            Refusal::Undetermined => format!(
                "its known symbols do not determine its {erasures} erasures; any {max_erasures} \
                 are filled"
            ),
            Refusal::ListRadius { most_errors: Some(most) } => {
                format!("beside its {erasures} erasures, a list reaches at most {most} errors")
            }
            Refusal::ListRadius { most_errors: None } => {
                format!(
                    "its {erasures} erasures are too many for a list, though `fill` may take them"
                )
            }
            Refusal::Tie => "two codewords fit it equally well".into(),
            Refusal::Checksum => "its blocks decode to data that fails the checksum".into(),
        })
    }
}
