//! Words, with one symbol in each byte and the message at the code's message positions.

use crate::{
    Code, Error, Report,
    solver::{self, Decoder},
    space::{entry, set_entry, tail},
};

/// Words of symbols.
impl Code<'_> {
    /// Writes the systematic codeword of a message of [`k`](Self::k) symbols to a word of
    /// [`n`](Self::n). `work` needs [`encode_work_len`](Self::encode_work_len) bytes.
    pub fn encode(&self, message: &[u8], word: &mut [u8], work: &mut [u8]) -> Result<(), Error> {
        Error::check_length("message", message.len(), self.k(), self.k())?;
        Error::check_length("word", word.len(), self.n(), self.n())?;
        self.check_encoder_work(work)?;
        self.check_symbols(message, &|_| false)?;
        let mut write = |slot: usize, symbol: u8| set_entry(word, self.position(slot), symbol);
        message.iter().enumerate().for_each(|(slot, &symbol)| write(slot, symbol));
        solver::encode(self, &|slot| entry(message, slot), work, &mut write);
        Ok(())
    }

    /// Writes the message of a received word. `work` needs [`work_len`](Self::work_len) bytes.
    ///
    /// `erasures` lists the positions known to be unreliable, whose bytes may hold anything. They
    /// may repeat and come in any order. Past the radius the result is [`Error::Undecodable`], or
    /// the one other codeword that lies that close.
    pub fn decode(
        &self,
        word: &[u8],
        erasures: &[usize],
        message: &mut [u8],
        work: &mut [u8],
    ) -> Result<Report, Error> {
        Error::check_length("message", message.len(), self.k(), self.k())?;
        let mut decoder = self.decoder(work)?;
        let report = self.find_errors(&mut decoder, word, erasures)?;
        message.iter_mut().enumerate().for_each(|(slot, symbol)| *symbol = self.read(word, slot));
        for (slot, error) in decoder.errors().filter(|&(slot, _)| slot < self.k()) {
            set_entry(message, slot, self.read(word, slot) ^ error);
        }
        Ok(report)
    }

    /// As [`decode`](Self::decode), but turns the word into the codeword.
    pub fn correct(
        &self,
        word: &mut [u8],
        erasures: &[usize],
        work: &mut [u8],
    ) -> Result<Report, Error> {
        let mut decoder = self.decoder(work)?;
        let report = self.find_errors(&mut decoder, word, erasures)?;
        word.iter_mut().for_each(|symbol| *symbol = self.in_field(*symbol));
        for (slot, error) in decoder.errors() {
            set_entry(word, self.position(slot), self.read(word, slot) ^ error);
        }
        Ok(report)
    }

    fn find_errors(
        &self,
        decoder: &mut Decoder,
        word: &[u8],
        erasures: &[usize],
    ) -> Result<Report, Error> {
        Error::check_length("word", word.len(), self.n(), self.n())?;
        Error::check_positions(erasures, self.n())?;
        erasures.iter().for_each(|&position| decoder.erase(self.slot(position)));
        self.check_symbols(word, &|position| decoder.is_erased(self.slot(position)))?;
        decoder.decode(&|slot| self.read(word, slot))
    }

    fn check_symbols(
        &self,
        symbols: &[u8],
        is_erased: &dyn Fn(usize) -> bool,
    ) -> Result<(), Error> {
        for (position, &value) in symbols.iter().enumerate() {
            if !self.field.contains(value) && !is_erased(position) {
                return Err(Error::Symbol { position, value, field: 1 << self.symbol_bits() });
            }
        }
        Ok(())
    }

    /// An erased byte outside the field counts as 0.
    fn in_field(&self, byte: u8) -> u8 {
        if self.field.contains(byte) { byte } else { 0 }
    }

    fn read(&self, word: &[u8], slot: usize) -> u8 {
        self.in_field(entry(word, self.position(slot)))
    }

    fn position(&self, slot: usize) -> usize {
        entry(self.tables.positions, slot).into()
    }

    fn slot(&self, position: usize) -> usize {
        let (positions, k) = (self.tables.positions, self.k());
        match tail(positions, k).binary_search(&(position as u16)) {
            Ok(in_parity) => k + in_parity,
            Err(parity_before) => position - parity_before,
        }
    }
}
