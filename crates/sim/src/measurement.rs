//! What a run counted, and the rates that follow.

use std::ops::Range;

use agcodes_core::Error;

use crate::{Estimate, Experiment, invalid};

/// The errors in some frames. To fill one in, start from `Counts::default()`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Counts {
    /// Frames with a word that was refused or miscorrected.
    pub frame_errors: u64,
    /// Those of them with a word that was decoded to another codeword.
    pub miscorrections: u64,
    /// Wrong payload symbols. A refused word yields its message symbols as they were
    /// received, with 0 for an erased one.
    pub symbol_errors: u64,
    /// The wrong bits in those symbols; 0 unless the field is GF(2^m).
    pub bit_errors: u64,
    /// The sum over frames of the square of their bit errors, for the confidence interval.
    pub bit_error_squares: u64,
}

impl Counts {
    pub(crate) fn add(&mut self, other: &Self) {
        for (sum, term) in [
            (&mut self.frame_errors, other.frame_errors),
            (&mut self.miscorrections, other.miscorrections),
            (&mut self.symbol_errors, other.symbol_errors),
            (&mut self.bit_errors, other.bit_errors),
            (&mut self.bit_error_squares, other.bit_error_squares),
        ] {
            *sum = sum.saturating_add(term);
        }
    }
}

/// The outcome of some frames of an [`Experiment`].
#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    experiment: Experiment,
    ranges: Vec<Range<u64>>,
    counts: Counts,
}

impl Measurement {
    pub(crate) fn of_run(experiment: &Experiment, frames: Range<u64>, counts: Counts) -> Self {
        Self { experiment: experiment.clone(), ranges: vec![frames], counts }
    }

    /// Rebuilds a measurement from its [`ranges`](Self::ranges) and [`counts`](Self::counts),
    /// as stored or sent from another machine. With no ranges it is a start for merging.
    ///
    /// ```
    /// # use agcodes_sim::{Channel, Counts, Experiment, Measurement};
    /// let experiment = Experiment::new(&"hermitian:q=4,k=32".parse()?, Channel::Qsc, 0.05)?;
    /// let mut counts = Counts::default();
    /// counts.frame_errors = 3;
    /// let measured = Measurement::from_counts(&experiment, [0..400_000, 500_000..1_100_000], counts)?;
    /// assert_eq!(measured.frame_error_rate().value(), 3e-6);
    /// # Ok::<(), agcodes_core::Error>(())
    /// ```
    pub fn from_counts(
        experiment: &Experiment,
        ranges: impl IntoIterator<Item = Range<u64>>,
        counts: Counts,
    ) -> Result<Self, Error> {
        let ranges = join(ranges.into_iter().collect())?;
        let measurement = Self { experiment: experiment.clone(), ranges, counts };
        let in_lost_frames = |each: u64| counts.frame_errors.saturating_mul(each);
        let bits = if experiment.has_bits() { experiment.payload_bits() } else { 0 };
        for (what, count, most) in [
            ("frame_errors", counts.frame_errors, measurement.frames()),
            ("miscorrections", counts.miscorrections, counts.frame_errors),
            ("symbol_errors", counts.symbol_errors, in_lost_frames(experiment.payload_symbols())),
            ("bit_errors", counts.bit_errors, in_lost_frames(bits)),
            ("bit_error_squares", counts.bit_error_squares, counts.bit_errors.saturating_mul(bits)),
        ] {
            if count > most {
                return Err(invalid(
                    what,
                    count,
                    format!("at most {most}, given the other counts"),
                ));
            }
        }
        Ok(measurement)
    }

    /// Adds other frames of the same experiment, in any order. It refuses another
    /// experiment, or a frame that is already counted, and then changes nothing.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        let mut settings = self.experiment.settings().into_iter().zip(other.experiment.settings());
        if let Some(((name, ours), (_, theirs))) = settings.find(|(ours, theirs)| ours != theirs) {
            return Err(invalid(name, theirs, format!("{ours}, as in the run to merge it with")));
        }
        self.ranges = join([&self.ranges[..], &other.ranges].concat())?;
        self.counts.add(&other.counts);
        Ok(())
    }

    /// What was simulated.
    pub fn experiment(&self) -> &Experiment {
        &self.experiment
    }

    /// The numbers of the frames sent, ascending, with adjacent ranges joined.
    pub fn ranges(&self) -> &[Range<u64>] {
        &self.ranges
    }

    /// How many frames were sent.
    pub fn frames(&self) -> u64 {
        self.ranges.iter().map(|range| range.end - range.start).sum()
    }

    /// The errors counted.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// The share of frames lost, with Clopper and Pearson's exact interval.
    pub fn frame_error_rate(&self) -> Estimate {
        Estimate::of_events(self.counts.frame_errors as f64, self.frames() as f64)
    }

    /// The share of payload bits that are wrong after decoding, over GF(2^m).
    ///
    /// Bit errors come in lost frames, so the interval rests on the variance between
    /// frames, not on the number of bits. With no error, it is that of the frame error rate.
    pub fn bit_error_rate(&self) -> Option<Estimate> {
        let bits = self.experiment.payload_bits() as f64;
        let sum = self.counts.bit_errors as f64 / bits;
        let squares = match self.counts.bit_error_squares {
            // The count has saturated; no fraction is less than its square.
            u64::MAX => sum,
            squares => squares as f64 / (bits * bits),
        };
        (self.experiment.has_bits())
            .then(|| Estimate::of_fractions(sum, squares, self.frames() as f64, bits))
    }
}

fn join(mut ranges: Vec<Range<u64>>) -> Result<Vec<Range<u64>>, Error> {
    ranges.sort_unstable_by_key(|range| range.start);
    let mut joined: Vec<Range<u64>> = Vec::new();
    for range in ranges {
        let refuse =
            |expected: String| Err(invalid("range of frames", format!("{range:?}"), expected));
        match joined.last_mut() {
            _ if range.is_empty() => return refuse("at least one frame".into()),
            Some(last) if range.start < last.end => {
                return refuse(format!("no overlap with {last:?}"));
            }
            Some(last) if range.start == last.end => last.end = range.end,
            _ => joined.push(range),
        }
    }
    Ok(joined)
}
