//! Packets of bytes: data followed by parity.

mod block;
mod blocks;
mod choices;
mod correction;
mod layout;
mod packet;
mod packing;
mod preset;
mod report;
mod transposer;

use alloc::{vec, vec::Vec};
use core::{fmt, str::FromStr};

use agcodes_core::{
    BuildError, Code, Error, Field, SideInfo, Strategy,
    internal::{BuildErrorInternals, CorrectorInternals, ErrorInternals},
};
use agcodes_threads::Stop;
use block::BlockDecoder;
use blocks::{Blocks, Visit};
use correction::CorrectionSpace;
pub(crate) use layout::Layout;
pub(crate) use packet::Packet;
pub use preset::Preset;
pub use report::Report;
use twox_hash::XxHash3_64;

/// The length in bytes of a checked packet's checksum.
const CHECKSUM: usize = 8;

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
/// block is padded with zeros that are not sent. A block is corrected whenever
/// 2 × errors + erasures ≤ [`max_erasures`](Code::max_erasures), counted in symbols.
///
/// **Use [`checked`](Self::checked) packets** unless your data has a checksum of its own. Without
/// one, damage past the radius can give wrong data and no error, and regular damage often does:
/// inverted bytes after a polarity slip, the 0xFF of erased flash, zeros, or any long constant run.
/// With the `link` preset, 320 inverted bytes in a row are enough.
///
/// On hard decisions, the methods that return no `Vec` work in the caller's buffers, and allocate
/// only when a packet needs more work space than any before it. For several threads, clone the
/// codec: clones share the code's tables.
pub struct Codec {
    code: Code,
    layout: Layout,
    blocks: AnyBlocks,
    decoder: BlockDecoder,
    /// Whether packets are checked and the code suits the search for bursts.
    has_bursts: bool,
    space: CorrectionSpace,
    stop: Stop,
}

/// The encoder and the buffers for a packet's blocks. Symbols of 8 bits are held as bytes, and
/// those of any other width are unpacked to `u16`.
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
    /// gives the right data or [`Error::Undecodable`], except with a chance of 2⁻⁶². The checksum
    /// does not stop a forger.
    ///
    /// As the checksum catches a wrong codeword, these packets are also decoded past the radius. In
    /// each block the decoder [solves for](Strategy::FILL) up to n − k erasures, or looks for a
    /// [long burst](Strategy::BURSTS). If a block needs either, the report has a margin of 0.
    ///
    /// The checksum is coded like 8 more bytes of data, once for the whole packet, so a packet of
    /// whole blocks holds 8 bytes less; ask [`capacity`](Self::capacity). In buffers and lengths
    /// the checksum counts as the start of the parity. Both ends must use it.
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
        // The work space for going past the radius is made here, so that no packet allocates it.
        self.has_bursts = self.prepare(Strategy::BURSTS).is_ok();
        self.prepare(Strategy::FILL).expect("filling suits every code");
        self.decoder.corrector.reserve_for_filling();
        self.reserve_for_one_block();
        self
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
        let (decoder, space) = (BlockDecoder::new(code), CorrectionSpace::new());
        let (code, stop) = (code.clone(), Stop::default());
        let mut codec = Self { code, layout, blocks, decoder, has_bursts: false, space, stop };
        codec.reserve_for_one_block();
        codec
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

    /// The length of the parity for `data_len` bytes of data, with the checksum if there is one.
    pub fn parity_len(&self, data_len: usize) -> usize {
        self.layout.parity_len(data_len)
    }

    /// The length of the packet for `data_len` bytes of data.
    pub fn encoded_len(&self, data_len: usize) -> usize {
        self.layout.encoded_len(data_len)
    }

    /// The length of the data in a packet of `packet_len` bytes. It fails if no length of data
    /// gives a packet of exactly that length.
    pub fn data_len(&self, packet_len: usize) -> Result<usize, Error> {
        let data_len = self.capacity(packet_len);
        let below = self.encoded_len(data_len);
        let above = data_len.saturating_add(1);
        if below == packet_len {
            return Ok(data_len);
        }
        Err(Error::packet_length(packet_len, [below, self.encoded_len(above)]))
    }

    /// The most bytes of data whose packet has at most `packet_len` bytes. It is 0 if even the
    /// packet for empty data is longer.
    pub fn capacity(&self, packet_len: usize) -> usize {
        self.layout.capacity(packet_len)
    }

    fn check_lengths(&self, data: &[u8], parity: &[u8]) -> Result<(), Error> {
        let length = data.len().checked_add(parity.len());
        BuildError::limit("the packet's length", length, Layout::MAX_BYTES)?;
        let needed = self.parity_len(data.len());
        if parity.len() == needed {
            return Ok(());
        }
        Err(Error::parity_length(parity.len(), needed, data.len()))
    }
}

/// Encoding and decoding. On any error the caller's buffers stay as they were.
impl Codec {
    /// The packet for `data`: the data unchanged, followed by its parity.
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

    /// Works like [`decode`](Self::decode), but treats the bytes at the offsets `erasures` of the
    /// packet as erased.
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
    /// `erasures` lists the offsets of bytes known to be unreliable, if any. Every symbol with a
    /// bit in such a byte is erased, and costs half as much as an error. The offsets may repeat and
    /// come in any order.
    pub fn correct<'a>(
        &mut self,
        packet: &'a mut [u8],
        erasures: &[usize],
    ) -> Result<(&'a [u8], Report), Error> {
        self.correct_with(packet, SideInfo::Erasures(erasures), Strategy::HARD)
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
        self.correct_packet(
            &mut Packet { data, parity },
            SideInfo::Erasures(erasures),
            Strategy::HARD,
        )
    }

    /// Corrects a packet in place by any strategy, from hard, erased or soft input, and gives its
    /// data and a report. The side information refers to the packet's bytes, whatever the size of a
    /// symbol. With LLRs, of which each byte has 8, the old content of `packet` is ignored.
    ///
    /// It first tries [`correct`](Self::correct) on the hard decisions. Only if that fails does
    /// each block run the strategy, and the margin is then 0. In a checked packet the checksum
    /// tests up to four more combinations of the blocks' candidate codewords, so it also picks from
    /// a list, and the chance of wrong data is 2⁻⁶¹. Without a checksum, wrong data is likelier
    /// than from hard decoding.
    ///
    /// ```
    /// # use agcodes_core::{SideInfo, Strategy};
    /// # use agcodes_link::{Codec, Preset};
    /// let mut codec = Codec::preset(Preset::Short)?.checked();
    /// let mut packet = codec.encode(&[7; 100])?;
    /// let mut reliabilities = vec![1.0; packet.len()];
    /// for offset in (0..120).step_by(5) {
    ///     packet[offset] ^= 0x21; // 24 weak, wrong bytes, where the radius is 16
    ///     reliabilities[offset] = 0.1;
    /// }
    /// let side_info = SideInfo::Reliabilities(&reliabilities);
    /// let (data, report) = codec.correct_with(&mut packet, side_info, Strategy::GMD)?;
    /// assert_eq!((data, report.corrected_symbols()), (&[7; 100][..], 24));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn correct_with<'a>(
        &mut self,
        packet: &'a mut [u8],
        side_info: SideInfo<u8>,
        strategy: Strategy,
    ) -> Result<(&'a [u8], Report), Error> {
        let data_len = self.data_len(packet.len())?;
        let (data, parity) = packet.split_at_mut(data_len);
        self.check_lengths(data, parity)?;
        let report = if let SideInfo::Llrs(llrs) = side_info {
            // The signs are decoded in a new buffer, so that a failure leaves `packet` as it was.
            Error::check_llr_count(packet.len(), 8, llrs.len())?;
            let mut signs = signs(llrs);
            let (data, parity) = signs.split_at_mut(data_len);
            let report = self.correct_packet(&mut Packet { data, parity }, side_info, strategy)?;
            packet.copy_from_slice(&signs);
            report
        } else {
            self.correct_packet(&mut Packet { data, parity }, side_info, strategy)?
        };
        Ok((&packet[..data_len], report))
    }

    /// The data of a packet and a report, from one [LLR](SideInfo::Llrs) for each of its bits. It
    /// is a shorthand for [`correct_with`](Self::correct_with).
    pub fn decode_llrs(
        &mut self,
        llrs: &[f32],
        strategy: Strategy,
    ) -> Result<(Vec<u8>, Report), Error> {
        let mut packet = vec![0; llrs.len().div_ceil(8)];
        Error::check_llr_count(packet.len(), 8, llrs.len())?;
        let (data, report) = self.correct_with(&mut packet, SideInfo::Llrs(llrs), strategy)?;
        Ok((data.to_vec(), report))
    }

    /// Shows each block of a packet to `visit`, which may search it and correct it.
    pub(crate) fn for_each_block(
        &mut self,
        packet: &mut Packet,
        visit: &mut Visit,
    ) -> Result<(), Error> {
        let Self { layout, blocks, decoder, stop, .. } = self;
        match blocks {
            AnyBlocks::Bytes(blocks) => blocks.walk(*layout, packet, decoder, stop, visit),
            AnyBlocks::Packed(blocks) => blocks.walk(*layout, packet, decoder, stop, visit),
        }
    }
}

/// What Python and C need of a codec.
#[easy_ext::ext(CodecInternals)]
pub impl Codec {
    /// Selects a strategy and makes its work space, or returns an error if the strategy does not
    /// suit the code.
    fn prepare(&mut self, strategy: Strategy) -> Result<(), Error> {
        self.decoder.corrector.set_strategy(strategy)
    }

    /// Makes the work on a packet fail with [`Error::Interrupted`] once this flag is set.
    fn stop_on(&mut self, stop: Stop) {
        self.stop = stop;
    }
}

fn checksum(data: &[u8]) -> [u8; CHECKSUM] {
    XxHash3_64::oneshot_with_seed(data.len() as u64, data).to_le_bytes()
}

/// The bytes that the signs of `llrs` spell, highest bit first. A negative LLR gives the bit 1.
fn signs(llrs: &[f32]) -> Vec<u8> {
    let byte = |bits: &[f32; 8]| bits.iter().fold(0, |high, &llr| high << 1 | u8::from(llr < 0.0));
    llrs.as_chunks().0.iter().map(byte).collect()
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
