//! Packets from the log-likelihood ratios of their bits.

use alloc::{boxed::Box, format, vec, vec::Vec};

use agcodes_core::{
    BuildError, Error,
    internal::{BuildErrorInternals, ErrorInternals},
    soft::{SoftDecoder, Strategy},
};

use super::{Codec, Report, blocks, layout::Tile};

/// Soft decisions.
impl Codec {
    /// The data of a packet and a report, from one LLR for each of its bits. An LLR is
    /// ln(P(0) / P(1)), so **positive means 0**, and each byte's most significant bit comes first.
    ///
    /// It succeeds wherever [`correct`](Self::correct) does on the signs. Otherwise each block goes
    /// to a [`SoftDecoder`], and the margin is 0. That is one more guess for a checksum to judge;
    /// without one, wrong data is likelier than from hard decisions.
    ///
    /// ```
    /// # use agcodes_core::soft::Strategy;
    /// # use agcodes_link::{Codec, Preset};
    /// let mut codec = Codec::preset(Preset::Short)?.checked();
    /// let packet = codec.encode(&[7; 100])?;
    /// let bits = packet.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
    /// let mut llrs: Vec<f32> = bits.map(|bit| if bit == 0 { 4.0 } else { -4.0 }).collect();
    /// llrs.iter_mut().step_by(50).for_each(|llr| *llr *= -0.1); // 23 weak, wrong bits
    ///
    /// let (data, report) = codec.decode_llrs(&llrs, Strategy::GMD)?;
    /// assert_eq!((data, report.corrected_bits()), (vec![7; 100], 23));
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn decode_llrs(
        &mut self,
        llrs: &[f32],
        strategy: Strategy,
    ) -> Result<(Vec<u8>, Report), Error> {
        let (bytes, []) = llrs.as_chunks::<8>() else {
            return Err(BuildError::invalid("number of LLRs", llrs.len(), "8 for each byte").into());
        };
        if let Some(index) = llrs.iter().position(|llr| llr.is_nan()) {
            let expected = format!("a number, at index {index}");
            return Err(BuildError::invalid("LLR", f32::NAN, expected).into());
        }
        let data_len = self.data_len(bytes.len())?;
        let mut decoder = match self.soft.take() {
            Some(kept) if kept.0 == strategy => kept,
            _ => Box::new((strategy, SoftDecoder::try_new(&self.code, strategy)?)),
        };
        let signs = |bits: &[f32; 8]| bits.iter().fold(0, |high, &b| high << 1 | u8::from(b < 0.0));
        let mut packet: Vec<u8> = bytes.iter().map(signs).collect();
        let result = match self.correct(&mut packet, &[]) {
            Ok((_, report)) => Ok(report),
            Err(Error::Undecodable { .. }) => {
                let result = self.correct_softly(&mut decoder.1, llrs, &mut packet, data_len);
                result.map_err(|error| error.in_packet(bytes.len()))
            }
            Err(error) => Err(error),
        };
        self.soft = Some(decoder);
        packet.truncate(data_len);
        result.map(|report| (packet, report))
    }

    /// `packet` holds the signs.
    fn correct_softly(
        &self,
        decoder: &mut SoftDecoder,
        llrs: &[f32],
        packet: &mut [u8],
        data_len: usize,
    ) -> Result<Report, Error> {
        let (n, bits) = (self.code.n(), self.layout.bits);
        let (mut block, mut codeword) = (vec![0.0; n * bits], vec![0u16; n]);
        let mut report = Report::new(0);
        for tile in self.layout.tiles(data_len, 1) {
            blocks::go_on(&self.stop)?;
            let places = self.bit_places(tile, data_len);
            for (llr, place) in block.iter_mut().zip(&places) {
                *llr = place.map_or(f32::INFINITY, |place| llrs[place]);
            }
            decoder.correct_llrs(&block, &mut codeword)?;
            report.blocks += 1;
            for (symbol, places) in codeword.iter().zip(places.chunks(bits)) {
                let before = report.bits;
                for (shift, place) in (0..bits).rev().zip(places) {
                    let is_set = symbol >> shift & 1 == 1;
                    match *place {
                        Some(place) if is_set != (llrs[place] < 0.0) => {
                            packet[place / 8] ^= 0x80 >> (place % 8);
                            report.bits += 1;
                        }
                        None if is_set => return Err(Error::undecodable(&self.code, 0)),
                        _ => {}
                    }
                }
                report.symbols += u64::from(report.bits > before);
            }
        }
        let (data, parity) = packet.split_at(data_len);
        self.passes(data, parity).then_some(report).ok_or_else(|| Error::undecodable(&self.code, 0))
    }

    /// For each bit of a block's word, its index in the packet, or `None` for a 0 that is not sent.
    fn bit_places(&self, tile: Tile, data_len: usize) -> Vec<Option<usize>> {
        let (bits, parity_start) = (self.layout.bits, 8 * (data_len + self.layout.checksum));
        let symbol_at = |position: usize| {
            let found = self.code.message_positions().binary_search(&position);
            (0..bits).map(move |bit| match found {
                Ok(row) => Some(tile.data.index(row, 0) * bits + bit)
                    .filter(|&place| row < tile.data.rows && place < parity_start),
                Err(before) => {
                    Some(parity_start + tile.parity.index(position - before, 0) * bits + bit)
                }
            })
        };
        (0..self.code.n()).flat_map(symbol_at).collect()
    }
}
