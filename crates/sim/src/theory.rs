//! The error rates that have a closed form.

use agcodes_core::{Code, Strategy};
use libm::{expm1, log1p};

use crate::{
    Bursts, Channel, Experiment,
    binomial::{any_of, at_least},
};

/// Theory.
impl Experiment {
    /// The frame error rate that the simulation converges to: a word is lost exactly when it
    /// has more errors than the radius, or more than [`Code::max_erasures`], which is a binomial
    /// tail.
    ///
    /// `None` for any strategy but the hard one, and where the symbols' errors are not independent:
    /// in bursts, or where two symbols share an axis of QAM or a fade.
    pub fn exact_frame_error_rate(&self) -> Option<f64> {
        let probability = self.symbol_error_rate().filter(|_| self.strategy() == Strategy::HARD)?;
        let ln_survival = |(code, words): (&Code, usize)| {
            let is_erased = self.channel() == Channel::Erasure;
            let most = if is_erased { code.max_erasures() } else { code.radius() };
            let loss = at_least((most + 1) as f64, code.n() as f64, probability);
            words as f64 * log1p(-loss)
        };
        Some(expm1(self.parts().map(ln_survival).sum()).abs())
    }

    /// The chance that the payload, sent with no code, has a wrong or erased symbol. A modem then
    /// has the same Eb/N0, and so more energy for each bit that it sends.
    pub fn uncoded_frame_error_rate(&self) -> f64 {
        let symbols = self.payload_symbols();
        match (self.channel(), self.channel().modem()) {
            (_, Some(modem)) => {
                modem.error_rate(modem.deviation(self.at(), 1.0), self.payload_bits())
            }
            (Channel::GilbertElliott(bursts), _) => any_in_bursts(bursts, self.at(), symbols),
            (Channel::Bsc, _) => any_of(self.payload_bits() as f64, self.at()),
            _ => any_of(symbols as f64, self.at()),
        }
    }

    /// The same for one bit, over GF(2^m). An erased symbol reads 0.
    pub fn uncoded_bit_error_rate(&self) -> Option<f64> {
        let q = self.code().field().order() as f64;
        self.has_bits().then(|| match (self.channel(), self.channel().modem()) {
            (_, Some(modem)) => modem.bit_error_rate(modem.deviation(self.at(), 1.0)),
            (Channel::Bsc, _) => self.at(),
            (Channel::Erasure, _) => self.at() / 2.0,
            _ => self.at() * q / (2.0 * (q - 1.0)),
        })
    }

    /// The chance that a symbol of a word is wrong or erased, if that is independent of the others.
    fn symbol_error_rate(&self) -> Option<f64> {
        let bits = self.code().field().degree();
        match (self.channel(), self.channel().modem()) {
            (_, Some(modem)) => bits
                .is_multiple_of(modem.independent_bits())
                .then(|| modem.error_rate(modem.deviation(self.at(), self.rate()), bits as u64)),
            (Channel::GilbertElliott(_), _) => None,
            (Channel::Bsc, _) => Some(any_of(self.symbol_bits(), self.at())),
            _ => Some(self.at()),
        }
    }
}

/// The chance of an error in so many consecutive symbols. The chain gets a third state, "has
/// erred", and its matrix is raised to that power.
fn any_in_bursts(bursts: Bursts, at: f64, mut symbols: u64) -> f64 {
    type Row = [f64; 3];
    let times = |row: Row, matrix: &[Row; 3]| -> Row {
        std::array::from_fn(|to| (0..3).map(|from| row[from] * matrix[from][to]).sum())
    };
    let ([onset, end], Bursts { good, bad, .. }) = (bursts.exits(at), bursts);
    let mut matrix = [
        [(1.0 - good) * (1.0 - onset), (1.0 - good) * onset, good],
        [(1.0 - bad) * end, (1.0 - bad) * (1.0 - end), bad],
        [0.0, 0.0, 1.0],
    ];
    let mut chances = [1.0 - bursts.bad_share(at), bursts.bad_share(at), 0.0];
    while symbols > 0 {
        if symbols % 2 == 1 {
            chances = times(chances, &matrix);
        }
        matrix = matrix.map(|row| times(row, &matrix));
        symbols /= 2;
    }
    chances[2].min(1.0)
}
