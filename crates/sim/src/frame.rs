//! One frame through encoder, channel and decoder.

use agcodes_core::{Code, Corrector, Encoder, Error, SideInfo, Strategy};

use crate::{Counts, Experiment, noise::Noise, random::Random};

/// One thread's work space.
pub(crate) struct Link {
    seed: u64,
    at: f64,
    noise: Noise,
    parts: Vec<Part>,
}

/// The words of a frame that share a code.
struct Part {
    code: Code,
    words: usize,
    encoder: Encoder,
    corrector: Corrector,
    has_soft_decisions: bool,
    message: Vec<u16>,
    sent: Vec<u16>,
    word: Vec<u16>,
}

impl Link {
    pub fn new(experiment: &Experiment) -> Self {
        let part = |(code, words): (&Code, usize)| Part {
            code: code.clone(),
            words,
            encoder: code.encoder(),
            // The strategy was checked on the full words, and may not suit a shortened last word.
            corrector: Corrector::new(code, experiment.strategy())
                .or_else(|_| Corrector::new(code, Strategy::HARD))
                .expect("hard decoding suits every code"),
            has_soft_decisions: experiment.has_soft_decisions(),
            message: vec![0; code.k()],
            sent: vec![0; code.n()],
            word: vec![0; code.n()],
        };
        Self {
            seed: experiment.seed(),
            at: experiment.at(),
            noise: Noise::new(experiment),
            parts: experiment.parts().map(part).collect(),
        }
    }

    /// The counts of this frame alone.
    pub fn send(&mut self, frame: u64) -> Result<Counts, Error> {
        let mut random = Random::for_frame(self.seed, self.at, frame);
        let mut counts = Counts::default();
        self.noise.start_frame(&mut random);
        for part in &mut self.parts {
            for _ in 0..part.words {
                part.send_word(&mut self.noise, &mut random, &mut counts)?;
            }
        }
        counts.bit_error_squares = counts.bit_errors.saturating_pow(2);
        Ok(counts)
    }
}

impl Part {
    fn send_word(
        &mut self,
        noise: &mut Noise,
        random: &mut Random,
        counts: &mut Counts,
    ) -> Result<(), Error> {
        let field = self.code.field();
        random.fill(&mut self.message, field.order());
        self.encoder.encode(&self.message, &mut self.sent)?;
        self.word.copy_from_slice(&self.sent);
        noise.damage(field, &mut self.word, random);
        let side_info = match self.has_soft_decisions {
            true => SideInfo::Llrs(&noise.llrs),
            false => SideInfo::Erasures(&noise.erasures),
        };
        match self.corrector.correct(&mut self.word, side_info) {
            Ok(_) if self.word == self.sent => return Ok(()),
            Ok(_) => counts.miscorrections = 1,
            Err(Error::Undecodable { .. }) => {}
            Err(error) => return Err(error),
        }
        counts.frame_errors = 1;
        // After a failure the word is as received, and its message is the best guess there is.
        for &position in self.code.message_positions() {
            let flipped = self.word[position] ^ self.sent[position];
            counts.symbol_errors += u64::from(flipped != 0);
            if field.characteristic() == 2 {
                counts.bit_errors += u64::from(flipped.count_ones());
            }
        }
        Ok(())
    }
}
