//! Damaging words as a channel would.

use agcodes_core::Field;

use crate::{
    Channel, Experiment,
    bursty::BurstyChannel,
    modem::Modem,
    random::{Events, Random},
};

pub(crate) struct Noise {
    model: NoiseModel,
    /// What the receiver knows of the last word besides its symbols.
    pub erasures: Vec<usize>,
    pub llrs: Vec<f32>,
}

enum NoiseModel {
    Symbols(Events),
    Bits(Events),
    Erasures(Events),
    Bursts(BurstyChannel),
    /// BPSK with no fading.
    Gaussian {
        deviation: f64,
    },
    Modem {
        modem: Modem,
        deviation: f64,
        is_soft: bool,
    },
}

impl Noise {
    pub fn new(experiment: &Experiment) -> Self {
        let at = experiment.at();
        let is_soft = experiment.has_soft_decisions();
        let modem = || experiment.channel().modem().expect("only modems ask");
        let deviation = || modem().deviation(at, experiment.rate());
        let model = match experiment.channel() {
            Channel::Qsc => NoiseModel::Symbols(Events::new(at)),
            Channel::Bsc => NoiseModel::Bits(Events::new(at)),
            Channel::Erasure => NoiseModel::Erasures(Events::new(at)),
            Channel::GilbertElliott(bursts) => {
                NoiseModel::Bursts(BurstyChannel::new(bursts, at, experiment.words()))
            }
            // Hard decisions on BPSK in Gaussian noise are exactly a binary symmetric channel.
            Channel::Awgn if !is_soft => {
                NoiseModel::Bits(Events::new(modem().bit_error_rate(deviation())))
            }
            Channel::Awgn => NoiseModel::Gaussian { deviation: deviation() },
            Channel::AwgnQam(_) | Channel::Rayleigh | Channel::RayleighQam(_) => {
                NoiseModel::Modem { modem: modem(), deviation: deviation(), is_soft }
            }
        };
        Self { model, erasures: Vec::new(), llrs: Vec::new() }
    }

    pub fn start_frame(&mut self, random: &mut Random) {
        if let NoiseModel::Bursts(channel) = &mut self.model {
            channel.start_frame(random);
        }
    }

    /// Turns a codeword into the receiver's hard decisions. An erased symbol reads 0.
    pub fn damage(&mut self, field: &Field, word: &mut [u16], random: &mut Random) {
        let bits = field.degree();
        match &mut self.model {
            NoiseModel::Symbols(events) => {
                events.scatter(word.len(), random, |position, random| {
                    word[position] = field.add(word[position], random.nonzero(field.order()));
                })
            }
            NoiseModel::Bits(events) => {
                events.scatter(word.len() * bits, random, |bit, _| {
                    word[bit / bits] ^= 1 << (bit % bits)
                });
            }
            NoiseModel::Erasures(events) => {
                self.erasures.clear();
                events.scatter(word.len(), random, |position, _| self.erasures.push(position));
                self.erasures.iter().for_each(|&position| word[position] = 0);
            }
            NoiseModel::Bursts(channel) => channel.damage(field, word, random),
            NoiseModel::Modem { modem, deviation, is_soft } => {
                self.llrs.resize(if *is_soft { word.len() * bits } else { 0 }, 0.0);
                modem.send(*deviation, (word, bits), &mut self.llrs, random);
            }
            NoiseModel::Gaussian { deviation } => {
                // The decoder ignores scale, so the received amplitudes serve as LLRs.
                self.llrs.resize(word.len() * bits, 0.0);
                for pair in self.llrs.chunks_mut(2) {
                    let noise = random.normal_pair().map(|value| (value * *deviation) as f32);
                    pair.copy_from_slice(&noise[..pair.len()]);
                }
                for (symbol, llrs) in word.iter_mut().zip(self.llrs.chunks_exact_mut(bits)) {
                    let sent = std::mem::take(symbol);
                    for (bit, llr) in llrs.iter_mut().rev().enumerate() {
                        *llr += 1.0 - 2.0 * f32::from(sent >> bit & 1);
                        *symbol |= u16::from(*llr < 0.0) << bit;
                    }
                }
            }
        }
    }
}
