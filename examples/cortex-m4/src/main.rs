//! Damaged round trips on a Cortex-M4, with the instructions and the RAM that they take.
//!
//! `code.rs` is the output of `agcodes export`; any other code's serves as well. Nothing here can
//! panic either, so the finished program holds no panic handler.
#![no_std]
#![no_main]
#![forbid(unsafe_code)]

mod board;
mod code;

use core::hint::black_box;

use agcodes_micro::{Code, Error};
use board::{Counter, exit, print, print_figure};
use code::CODE;

/// What the channel does to a word.
#[derive(Clone, Copy)]
struct Damage {
    errors: usize,
    erasures: usize,
    is_burst: bool,
}

const RADIUS: usize = CODE.radius();
const NONE: Damage = Damage { errors: 0, erasures: 0, is_burst: false };
const TRIALS: [(&str, Damage); 6] = [
    ("decode, clean", NONE),
    ("decode, a tenth of the radius", Damage { errors: RADIUS.div_ceil(10), ..NONE }),
    ("decode, the radius", Damage { errors: RADIUS, ..NONE }),
    ("decode, the radius in a burst", Damage { errors: RADIUS, is_burst: true, ..NONE }),
    ("decode, half of it as erasures", Damage { errors: RADIUS / 2, erasures: RADIUS, ..NONE }),
    ("refuse, past the radius", Damage { errors: RADIUS + 1, ..NONE }),
];

/// All the memory that a round trip needs, besides the stack.
struct Link {
    code: &'static Code<'static>,
    work: [u8; CODE.work_len()],
    message: [u8; CODE.k()],
    word: [u8; CODE.n()],
    erasures: [usize; RADIUS],
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut link = Link {
        // The compiler must not see the tables, so what holds for this code holds for all.
        code: black_box(&CODE),
        work: [0; _],
        message: [0; _],
        word: [0; _],
        erasures: [0; _],
    };
    print(link.code.name());
    print("\n");
    let is_right = link.run() == Ok(true);
    print_figure("RAM, with the stack", board::peak_ram(), "bytes");
    print(if is_right { "all round trips are right\n" } else { "a round trip went WRONG\n" });
    exit(is_right)
}

impl Link {
    fn run(&mut self) -> Result<bool, Error> {
        let Some(mut counter) = Counter::new() else { return Ok(false) };
        self.message.iter_mut().zip(symbols()).for_each(|(symbol, new)| *symbol = new);
        counter.measure("encode", || {
            self.code.encode(&self.message, &mut self.word, &mut self.work)
        })?;

        for (name, damage) in TRIALS {
            self.code.encode(&self.message, &mut self.word, &mut self.work)?;
            self.transmit(damage);
            self.message.fill(0);
            let Self { code, work, message, word, erasures } = self;
            let erasures = erasures.get(..damage.erasures).unwrap_or_default();
            let result = counter.measure(name, || code.decode(word, erasures, message, work));
            let is_back = result.is_ok() && message.iter().copied().eq(symbols().take(CODE.k()));
            if is_back != (2 * damage.errors + damage.erasures <= CODE.max_erasures()) {
                return Ok(false);
            }
            message.iter_mut().zip(symbols()).for_each(|(symbol, new)| *symbol = new);
        }
        self.correct_in_place()
    }

    /// A word and then a packet, each with one wrong symbol if the code corrects any.
    fn correct_in_place(&mut self) -> Result<bool, Error> {
        let Self { code, work, message, word, .. } = self;
        let error = u8::from(RADIUS > 0);
        code.encode(message, word, work)?;
        word[0] ^= error;
        let corrected = code.correct(word, &[], work)?.corrected_symbols();

        let Some(packet @ [_, ..]) = word.get_mut(..CODE.capacity() + CODE.parity_len()) else {
            return Ok(false);
        };
        packet.fill(b'a');
        code.encode_packet(packet, work)?;
        packet.iter_mut().take(1).for_each(|byte| *byte ^= error);
        let (data, _) = code.correct_packet(packet, &[], work)?;
        Ok(corrected == error.into() && data.iter().all(|&byte| byte == b'a'))
    }

    /// Changes the symbols of a burst, or else each symbol with the same chance.
    fn transmit(&mut self, damage: Damage) {
        let (mut wanted, mut noise) = (damage.errors + damage.erasures, Noise(7));
        let mut erasures = self.erasures.iter_mut().take(damage.erasures);
        for (position, symbol) in self.word.iter_mut().enumerate() {
            let is_hit = noise.below(CODE.n() - position) < wanted;
            if wanted > 0 && (is_hit || damage.is_burst) {
                wanted -= 1;
                *symbol ^= 1 + noise.below((1 << CODE.symbol_bits()) - 1) as u8;
                erasures.next().into_iter().for_each(|erasure| *erasure = position);
            }
        }
    }
}

/// The message, always the same.
fn symbols() -> impl Iterator<Item = u8> {
    let mut noise = Noise(1);
    core::iter::repeat_with(move || noise.below(1 << CODE.symbol_bits()) as u8)
}

/// A linear congruential generator, of which only the high bits are used.
struct Noise(u32);

impl Noise {
    fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        ((u64::from(self.0) * end as u64) >> 32) as usize
    }
}
