//! The values that `simulate`'s options take.

use std::str::FromStr;

use agcodes::sim::Experiment;

/// The most points in one run: codes × strategies × noise levels.
pub const MAX_POINTS: usize = 2000;

/// One or more noise levels.
#[derive(Clone)]
pub struct Levels {
    pub values: Vec<f64>,
    /// A note for each range that would make sense in MATLAB's order too.
    pub doubts: Vec<String>,
}

impl FromStr for Levels {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut levels, mut doubts) = (Vec::new(), Vec::new());
        for item in text.split(',') {
            let (from, to, step) =
                match *item.split(':').map(number).collect::<Result<Vec<_>, _>>()? {
                    [level] => {
                        levels.push(level);
                        continue;
                    }
                    [from, to, step] => (from, to, step),
                    _ => return Err("a range is FROM:TO:STEP, such as 0:10:2".into()),
                };
            let steps = ((to - from) / step + 1e-9).floor();
            // MATLAB and Julia write FROM:STEP:TO.
            let other_order = (to > 0.0 && from + to <= step * (1.0 + 1e-9)).then(|| {
                format!("; for {from} to {step} in steps of {to}, write {from}:{step}:{to}")
            });
            let is_one_level = from == to && other_order.is_none();
            if from > to || step <= 0.0 || steps < 1.0 && !is_one_level {
                let rule =
                    "a range is FROM:TO:STEP, with a STEP above 0 and no larger than TO − FROM";
                return Err(format!("{rule}{}", other_order.unwrap_or_default()));
            }
            let reading = format!("note: {} is FROM:TO:STEP, and so ends at {to}", item.trim());
            doubts.extend(other_order.filter(|_| step > to).map(|advice| reading + &advice));
            if levels.len() as f64 + steps >= MAX_POINTS as f64 {
                return Err(format!("too many levels: the limit is {MAX_POINTS}"));
            }
            // A level seeds its frames, so 0.1 + 2 × 0.1 must be the very number 0.3.
            let decimals =
                (11.0 - from.abs().max(to.abs()).max(step).log10().floor()).max(0.0) as usize;
            for index in 0..=steps as usize {
                levels.push(number(&format!("{:.decimals$}", from + index as f64 * step))?);
            }
        }
        Ok(Self { values: levels, doubts })
    }
}

fn number(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("`{text}` is not a finite number, such as 0.04 or 1e-3"))
}

#[derive(Clone, Copy)]
pub enum Payload {
    Bytes(u64),
    Largest,
}

impl FromStr for Payload {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let most = Experiment::MAX_PAYLOAD_BITS / 8;
        match positive(text) {
            Ok(bytes) if bytes <= most => Ok(Self::Bytes(bytes)),
            _ if text == "largest" => Ok(Self::Largest),
            _ => Err(format!("expected 1 to {most} bytes, or `largest`")),
        }
    }
}

/// A whole number, which may be written as 1e6.
pub fn count(text: &str) -> Result<u64, String> {
    let is_whole = |value: &f64| value.fract() == 0.0 && (0.0..u64::MAX as f64).contains(value);
    (text.parse().ok().or_else(|| number(text).ok().filter(is_whole).map(|value| value as u64)))
        .ok_or_else(|| "expected a whole number below 2^64, such as 5000 or 1e6".into())
}

pub fn positive(text: &str) -> Result<u64, String> {
    Some(count(text)?).filter(|&count| count > 0).ok_or_else(|| "expected at least 1".into())
}
