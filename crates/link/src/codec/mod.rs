//! Packets of bytes: data followed by parity.

mod blocks;
mod kept_guesses;
mod layout;
mod packing;
mod preset;
mod report;
mod soft;
mod transposer;

use alloc::{boxed::Box, format, vec, vec::Vec};
use core::{fmt, mem, str::FromStr};

use agcodes_core::{
    BuildError, Code, Error, Field,
    internal::{BuildErrorInternals, ErrorInternals},
    soft::{SoftDecoder, Strategy},
};
use agcodes_threads::Stop;
use blocks::Blocks;
pub(crate) use blocks::{Fallback, Repair};
pub(crate) use layout::Layout;
pub use preset::Preset;
pub use report::Report;
use twox_hash::XxHash3_64;

/// Room for more changes than this is made only if a packet needs it.
const MOST_CHANGES_RESERVED: usize = 1 << 16;
const CHECKSUM: usize = 8;
/// The checksum judges up to this many attempts at a packet. Each has a chance of 2⁻⁶⁴ to fool it.
const MOST_ATTEMPTS: usize = 4;

/// Protects packets of any length: the data as it is, followed by parity.
///
/// ```
/// # use agcodes_link::{Codec, Preset};
/// let mut codec = Codec::preset(Preset::Link)?.checked();
/// let mut packet = codec.encode(b"any bytes, of any length")?;
/// packet[4..9].copy_from_slice(b"noise");
/// let (data, report) = codec.correct(&mut packet, &[])?;
/// assert_eq!(data, b"any bytes, of any length");
/// assert_eq!((report.corrected_symbols(), report.margin()), (5, 191));
/// # Ok::<(), agcodes_core::Error>(())
/// ```
///
/// The data is cut into blocks of k symbols, and each block gets n − k symbols of parity. A short
/// block is filled up with zeros that are not sent. A block is corrected whenever
/// 2 × errors + erasures ≤ [`max_erasures`](Code::max_erasures), counted in symbols.
///
/// **Use [`checked`](Self::checked) packets** unless your data has a checksum of its own. Without
/// one, damage past the radius can give wrong data and no error, and regular damage often does:
/// inverted bytes after a polarity slip, the 0xFF of erased flash, zeros, or any long constant run.
/// With the `link` preset, 320 inverted bytes in a row are enough.
///
/// The methods that return no `Vec` work in the caller's buffers, and allocate only when a packet
/// needs more work space than any before it.
/// For several threads, clone the codec: clones share the code's tables.
pub struct Codec {
    code: Code,
    layout: Layout,
    blocks: AnyBlocks,
    is_erased: Vec<bool>,
    changes: Vec<(usize, u8)>,
    /// Made on first need.
    soft: Option<Box<(Strategy, SoftDecoder)>>,
    stop: Stop,
}

enum AnyBlocks {
    Bytes(Blocks<u8>),
    Packed(Blocks<u16>),
}

/// Making codecs.
impl Codec {
    /// A codec for any code over GF(2^m) with k ≥ 1. Each symbol carries m bits of the data.
    ///
    /// The name of a code or of a [`Preset`] also parses to a codec.
    ///
    /// ```
    /// # use agcodes_link::Codec;
    /// let codec = Codec::new(&"hermitian:q=4,k=32".parse()?)?;
    /// assert_eq!(codec.encoded_len(16), 32);
    /// assert_eq!("frame".parse::<Codec>()?.capacity(1472), 1088);
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn new(code: &Code) -> Result<Self, Error> {
        Ok(Self::with_layout(code, Self::layout(code)?))
    }

    /// A codec for a preset.
    pub fn preset(preset: Preset) -> Result<Self, Error> {
        Self::new(&preset.code()?)
    }

    /// Adds a 64-bit checksum of the data and its length to each packet. Damage of any kind then
    /// gives the right data or [`Error::Undecodable`], but for a chance of 2⁻⁶². It does not stop a
    /// forger.
    ///
    /// As the checksum catches a wrong guess, these packets also go past the radius. A block
    /// [fills](agcodes_core::Decoder::fill) up to n − k erasures, or looks for a
    /// [long burst](agcodes_core::Decoder::correct_bursts). The report then has a margin of 0.
    ///
    /// The checksum is coded like 8 more bytes of data, so a full block holds that much less; ask
    /// [`capacity`](Self::capacity). In buffers and lengths it is the start of the parity. Both
    /// ends must use it.
    ///
    /// ```
    /// # use agcodes_link::{Codec, Preset};
    /// let mut codec = Codec::preset(Preset::Frame)?.checked();
    /// assert_eq!(codec.capacity(1472), 1080);
    /// let mut packet = codec.encode(&[7; 1080])?;
    /// packet.fill(0);
    /// assert!(codec.decode(&packet).is_err());
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    #[must_use]
    pub fn checked(mut self) -> Self {
        self.layout.checksum = CHECKSUM;
        match &mut self.blocks {
            AnyBlocks::Bytes(blocks) => blocks.prepare_to_guess(self.layout.redundancy),
            AnyBlocks::Packed(blocks) => blocks.prepare_to_guess(self.layout.redundancy),
        }
        self
    }

    /// Makes the work on a packet fail early once this flag is set.
    #[doc(hidden)]
    pub fn stop_on(&mut self, stop: Stop) {
        self.stop = stop;
    }

    /// Deals neighbouring symbols to `depth` different blocks, so that a burst is shared among
    /// them: a packet of at least `depth` blocks survives `depth` × radius wrong symbols in a row.
    /// `usize::MAX` spreads every packet over all its blocks; 0 and 1 mean no interleaving.
    ///
    /// Only the parity changes, and not its length. Both ends must use the same depth.
    ///
    /// ```
    /// # use agcodes_link::{Codec, Preset};
    /// let mut codec = Codec::preset(Preset::Short)?.interleaved(8);
    /// let mut packet = codec.encode(&[7; 2000])?;
    /// packet[500..500 + 8 * 16].fill(0);
    /// assert_eq!(codec.decode(&packet)?, [7; 2000]);
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    #[must_use]
    pub fn interleaved(mut self, depth: usize) -> Self {
        self.layout.depth = depth.max(1);
        self
    }

    pub(crate) fn symbol_bits(field: &Field) -> Result<usize, BuildError> {
        let expected = "a field of 2^m elements, such as GF(256), as symbols must hold whole bits";
        match field.characteristic() {
            2 => Ok(field.degree()),
            _ => Err(BuildError::invalid("field", field, expected)),
        }
    }

    pub(crate) fn layout(code: &Code) -> Result<Layout, BuildError> {
        let bits = Self::symbol_bits(code.field())?;
        let k = code.k();
        if k == 0 {
            return Err(BuildError::invalid("dimension k", k, "at least 1, to carry data"));
        }
        Ok(Layout { bits, k, redundancy: code.n() - k, depth: 1, checksum: 0, least_blocks: 0 })
    }

    pub(crate) fn with_layout(code: &Code, layout: Layout) -> Self {
        let blocks = match layout.bits {
            8 => AnyBlocks::Bytes(Blocks::new(code, layout.bits)),
            _ => AnyBlocks::Packed(Blocks::new(code, layout.bits)),
        };
        // Room for the changes in one block, so that such a packet never allocates.
        let changes = Vec::with_capacity(3 * layout.redundancy);
        let is_erased = Vec::with_capacity((code.n() * layout.bits).div_ceil(8) + 1);
        let (soft, stop) = Default::default();
        Self { code: code.clone(), layout, blocks, is_erased, changes, soft, stop }
    }

    #[cfg(feature = "std")]
    pub(crate) fn set_least_blocks(&mut self, blocks: usize) {
        self.layout.least_blocks = blocks;
    }
}

/// Parameters and lengths, in bytes. A length too large for `usize` comes out as `usize::MAX`.
impl Codec {
    /// The code of each block.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The depth of [interleaving](Self::interleaved).
    pub fn depth(&self) -> usize {
        self.layout.depth
    }

    /// Whether packets are [checked](Self::checked).
    pub fn is_checked(&self) -> bool {
        self.layout.checksum > 0
    }

    /// The length of the parity for this much data, with any checksum.
    pub fn parity_len(&self, data_len: usize) -> usize {
        self.layout.parity_len(data_len)
    }

    /// The length of the packet for this much data.
    pub fn encoded_len(&self, data_len: usize) -> usize {
        self.layout.encoded_len(data_len)
    }

    /// The length of the data in a packet of this length. It fails if no packet is that long.
    pub fn data_len(&self, packet_len: usize) -> Result<usize, Error> {
        let data_len = self.capacity(packet_len);
        let below = self.encoded_len(data_len);
        let above = data_len.saturating_add(1);
        if below == packet_len {
            return Ok(data_len);
        }
        let expected =
            format!("a whole packet, such as {below} or {} bytes", self.encoded_len(above));
        Err(BuildError::invalid("packet length", packet_len, expected).into())
    }

    /// The most data that fits in a packet of at most this length, or 0 if no packet is that short.
    pub fn capacity(&self, packet_len: usize) -> usize {
        self.layout.capacity(packet_len)
    }

    fn check_lengths(&self, data: &[u8], parity: &[u8]) -> Result<(), BuildError> {
        let length = data.len().checked_add(parity.len());
        BuildError::limit("the packet's length", length, Layout::MAX_BYTES)?;
        let needed = self.parity_len(data.len());
        if parity.len() == needed {
            return Ok(());
        }
        let expected = format!("{needed} bytes, for {} bytes of data", data.len());
        Err(BuildError::invalid("parity length", parity.len(), expected))
    }
}

/// Encoding and decoding. On any error the caller's buffers stay as they were.
impl Codec {
    /// The packet for `data`.
    pub fn encode(&mut self, data: &[u8]) -> Result<Vec<u8>, Error> {
        let length = Some(self.encoded_len(data.len()));
        let length = BuildError::limit("the packet's length", length, Layout::MAX_BYTES)?;
        let mut packet = vec![0; length];
        let (copy, parity) = packet.split_at_mut(data.len());
        copy.copy_from_slice(data);
        self.encode_parity(data, parity).map(|()| packet)
    }

    /// The data of a received packet, or [`Error::Undecodable`].
    pub fn decode(&mut self, packet: &[u8]) -> Result<Vec<u8>, Error> {
        self.decode_with_erasures(packet, &[])
    }

    /// As [`decode`](Self::decode), knowing that the bytes at these offsets are unreliable.
    pub fn decode_with_erasures(
        &mut self,
        packet: &[u8],
        erasures: &[usize],
    ) -> Result<Vec<u8>, Error> {
        let mut packet = packet.to_vec();
        let data_len = self.correct(&mut packet, erasures)?.0.len();
        packet.truncate(data_len);
        Ok(packet)
    }

    /// Writes the parity of `data` to a buffer of [`parity_len`](Self::parity_len) bytes.
    ///
    /// ```
    /// # use agcodes_link::{Codec, Preset};
    /// let mut codec = Codec::preset(Preset::Short)?;
    /// let (mut data, mut parity) = (*b"21.5 degrees", [0; 32]);
    /// codec.encode_parity(&data, &mut parity)?;
    /// data[0] = b'9';
    /// codec.correct_parts(&mut data, &mut parity, &[])?;
    /// assert_eq!(&data, b"21.5 degrees");
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn encode_parity(&mut self, data: &[u8], parity: &mut [u8]) -> Result<(), Error> {
        self.check_lengths(data, parity)?;
        if self.is_checked() {
            parity[..CHECKSUM].copy_from_slice(&checksum(data));
        }
        match &mut self.blocks {
            AnyBlocks::Bytes(blocks) => blocks.encode(self.layout, data, parity, &self.stop),
            AnyBlocks::Packed(blocks) => blocks.encode(self.layout, data, parity, &self.stop),
        }
    }

    /// Corrects a packet in place, and gives its data and a report.
    ///
    /// `erasures` lists the offsets of bytes known to be unreliable, if any; each costs half as
    /// much as an error. They may repeat and come in any order.
    pub fn correct<'a>(
        &mut self,
        packet: &'a mut [u8],
        erasures: &[usize],
    ) -> Result<(&'a [u8], Report), Error> {
        let (data, parity) = packet.split_at_mut(self.data_len(packet.len())?);
        let report = self.correct_parts(data, parity, erasures)?;
        Ok((data, report))
    }

    /// As [`correct`](Self::correct), with data and parity in separate buffers. The offsets in
    /// `erasures` count from the start of the data on through the parity.
    pub fn correct_parts(
        &mut self,
        data: &mut [u8],
        parity: &mut [u8],
        erasures: &[usize],
    ) -> Result<Report, Error> {
        self.check_lengths(data, parity)?;
        let length = data.len() + parity.len();
        if let Some(offset) = erasures.iter().find(|&&offset| offset >= length) {
            let expected = format!("an offset below {length}, the packet's length");
            return Err(BuildError::invalid("erasure", offset, expected).into());
        }
        let mut undo = Undoable {
            is_erased: mem::take(&mut self.is_erased),
            changes: mem::take(&mut self.changes),
            fallback: if self.is_checked() { Fallback::Guess(0) } else { Fallback::None },
            has_next_guess: false,
        };
        undo.is_erased.clear();
        undo.is_erased.resize(if erasures.is_empty() { 0 } else { length }, false);
        erasures.iter().for_each(|&offset| undo.is_erased[offset] = true);
        // At most n − k symbols of a block change, and each lies in at most three bytes.
        let most = self.layout.blocks(data.len()) * self.layout.redundancy;
        undo.changes.reserve(most.saturating_mul(3).min(MOST_CHANGES_RESERVED));

        let result = self.repair_until_sound(data, parity, &mut undo);
        if result.is_err() {
            undo.undo(data, parity);
        }
        undo.changes.clear();
        self.is_erased = undo.is_erased;
        self.changes = undo.changes;
        result.map_err(|error| error.in_packet(length))
    }

    /// While the checksum fails, each block that has a further guess takes it.
    fn repair_until_sound(
        &mut self,
        data: &mut [u8],
        parity: &mut [u8],
        undo: &mut Undoable,
    ) -> Result<Report, Error> {
        for attempt in 1..=MOST_ATTEMPTS {
            let report = self.repair(data, parity, undo)?;
            if self.passes(data, parity) {
                return Ok(report);
            }
            undo.undo(data, parity);
            // In the first attempt, a block within the radius has not looked for more.
            if !mem::take(&mut undo.has_next_guess) && attempt > 1 {
                break;
            }
            undo.fallback = Fallback::Guess(attempt);
        }
        let erased = undo.is_erased.iter().filter(|&&is_erased| is_erased).count();
        Err(Error::undecodable(&self.code, erased))
    }

    /// Whether the checksum holds, if there is one.
    fn passes(&self, data: &[u8], parity: &[u8]) -> bool {
        !self.is_checked() || parity[..CHECKSUM] == checksum(data)
    }

    pub(crate) fn repair(
        &mut self,
        data: &mut [u8],
        parity: &mut [u8],
        repair: &mut impl Repair,
    ) -> Result<Report, Error> {
        match &mut self.blocks {
            AnyBlocks::Bytes(blocks) => {
                blocks.correct(self.layout, data, parity, repair, &self.stop)
            }
            AnyBlocks::Packed(blocks) => {
                blocks.correct(self.layout, data, parity, repair, &self.stop)
            }
        }
    }
}

fn checksum(data: &[u8]) -> [u8; CHECKSUM] {
    XxHash3_64::oneshot_with_seed(data.len() as u64, data).to_le_bytes()
}

/// Stops at the first failure, with a list of the changes made until then.
struct Undoable {
    is_erased: Vec<bool>,
    changes: Vec<(usize, u8)>,
    fallback: Fallback,
    has_next_guess: bool,
}

impl Undoable {
    fn undo(&mut self, data: &mut [u8], parity: &mut [u8]) {
        self.changes.drain(..).for_each(|(offset, mask)| blocks::flip(data, parity, offset, mask));
    }
}

impl Repair for Undoable {
    fn fallback(&self) -> Fallback {
        self.fallback
    }

    fn note_next_guess(&mut self) {
        self.has_next_guess = true;
    }

    fn has_erasures(&self) -> bool {
        !self.is_erased.is_empty()
    }

    fn is_erased(&self, offset: usize) -> bool {
        self.is_erased[offset]
    }

    fn flipped(&mut self, offset: usize, mask: u8) {
        self.changes.push((offset, mask));
    }

    fn failed(&mut self, error: Error) -> Result<(), Error> {
        Err(error)
    }
}

impl Clone for Codec {
    fn clone(&self) -> Self {
        let plain = Self::with_layout(&self.code, self.layout);
        if self.is_checked() { plain.checked() } else { plain }
    }
}

impl FromStr for Codec {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::new(&name.parse()?)
    }
}

impl fmt::Debug for Codec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let checked = if self.is_checked() { ", checked" } else { "" };
        write!(f, "Codec({}, depth {}{checked})", self.code, self.layout.depth)
    }
}
