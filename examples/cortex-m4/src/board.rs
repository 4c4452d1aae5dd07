//! Printing and measuring on QEMU's `mps2-an386`. It avoids `core::fmt`, which can panic.

use cortex_m::peripheral::{SYST, syst::SystClkSource};
use cortex_m_semihosting::{debug, hio};

/// SysTick runs at 25 MHz, and an instruction takes 1 ns.
const INSTRUCTIONS_PER_TICK: usize = 40;
/// The counter has 24 bits, which last for 671 million instructions.
const TICKS: u32 = 0xFF_FFFF;
const RAM_START: usize = 0x2000_0000;

pub fn print(text: &str) {
    print_bytes(text.as_bytes());
}

fn print_bytes(bytes: &[u8]) {
    let _ = hio::hstdout().and_then(|mut out| out.write_all(bytes));
}

pub fn print_figure(name: &str, mut number: usize, unit: &str) {
    let mut line = [b' '; 44];
    line.iter_mut().zip(name.bytes()).for_each(|(place, letter)| *place = letter);
    for digit in line.iter_mut().rev().skip(1) {
        *digit = b'0' + (number % 10) as u8;
        number /= 10;
        if number == 0 {
            break;
        }
    }
    print_bytes(&line);
    print(unit);
    print("\n");
}

pub struct Counter(SYST);

impl Counter {
    pub fn new() -> Option<Self> {
        let mut timer = cortex_m::Peripherals::take()?.SYST;
        timer.set_clock_source(SystClkSource::Core);
        timer.set_reload(TICKS);
        timer.enable_counter();
        Some(Self(timer))
    }

    /// Prints the number of instructions that `work` takes.
    pub fn measure<T>(&mut self, name: &str, work: impl FnOnce() -> T) -> T {
        self.0.clear_current();
        let result = work();
        let ticks = (TICKS + 1 - SYST::get_current()) & TICKS;
        match self.0.has_wrapped() {
            false => print_figure(name, ticks as usize * INSTRUCTIONS_PER_TICK, "instructions"),
            true => print_figure(name, TICKS as usize * INSTRUCTIONS_PER_TICK, "or more"),
        }
        result
    }
}

/// The statics, and as much of the stack as has lost the paint that it got at reset.
pub fn peak_ram() -> usize {
    cortex_m_stack::stack().start.addr() - RAM_START - cortex_m_stack::stack_painted() as usize
}

pub fn exit(is_success: bool) -> ! {
    loop {
        debug::exit(if is_success { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE });
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    print("panicked\n");
    exit(false)
}
