//! Signals. One that would end the command first removes its unfinished file and restores a serial
//! port's settings. It then does end the command, so that a shell sees the signal and stops its
//! loop. A signal that was ignored stays ignored.

use std::{
    fs,
    path::PathBuf,
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);
static DEFERS_CTRL_C: AtomicBool = AtomicBool::new(false);
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// The file to remove. No signal ends the command while this is held.
pub fn unfinished_file() -> MutexGuard<'static, Option<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes the next Ctrl-C a request to stop, which [`is_interrupted`] shows. A second ends the command.
pub fn defer_ctrl_c() {
    DEFERS_CTRL_C.store(true, Ordering::Relaxed);
}

pub fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

fn handle(is_ctrl_c: bool, die: impl FnOnce()) {
    if is_ctrl_c && DEFERS_CTRL_C.swap(false, Ordering::Relaxed) {
        return IS_INTERRUPTED.store(true, Ordering::Relaxed);
    }
    let unfinished = unfinished_file();
    if let Some(path) = &*unfinished {
        let _ = fs::remove_file(path);
    }
    #[cfg(unix)]
    crate::terminal::restore();
    die();
}

/// Starts watching. It must come before any other thread, as threads inherit the blocked signals.
///
/// No handler is installed: the signals are blocked, one thread waits for them, and unblocking
/// one gives its usual effect.
#[cfg(unix)]
pub fn watch() {
    use nix::sys::signal::{SigSet, Signal::*, raise};

    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];
    let ignored = ignored_signals();
    let watched: SigSet =
        fatal.into_iter().filter(|&signal| ignored >> (signal as i32 - 1) & 1 == 0).collect();
    // With this one blocked, a file past `ulimit -f` is an error like a full disk.
    let _ = (watched | SIGXFSZ).thread_block();
    let wait = move || {
        while let Ok(signal) = watched.wait() {
            handle(signal == SIGINT, || {
                let _ = SigSet::from(signal).thread_unblock().and_then(|()| raise(signal));
                // Only a container's first process outlives that.
                std::process::exit(128 + signal as i32);
            });
        }
    };
    if std::thread::Builder::new().spawn(wait).is_err() {
        let _ = watched.thread_unblock();
    }
}

/// A bit for each ignored signal. Linux would deliver those to a thread that waits for them;
/// other systems drop them at once.
#[cfg(unix)]
fn ignored_signals() -> u128 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0)
}

#[cfg(not(unix))]
pub fn watch() {
    /// Windows' status for a process that Ctrl-C has ended.
    const STATUS_CONTROL_C_EXIT: i32 = 0xC000_013A_u32 as i32;
    // Without the handler, Ctrl-C still ends the command.
    let _ = ctrlc::set_handler(|| handle(true, || std::process::exit(STATUS_CONTROL_C_EXIT)));
}
