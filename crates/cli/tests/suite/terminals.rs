//! Terminals, played by pseudo-terminals: as serial ports, and as the screen.
#![cfg(target_os = "linux")]

use std::{
    fs::{self, File},
    io::{Read, Write},
    process::Stdio,
    thread,
    time::Duration,
};

use rustix::{
    fs::{Mode, OFlags},
    pty::{self, OpenptFlags},
    termios::{LocalModes, OutputModes, Termios, tcgetattr},
};

use crate::common::{Folder, Outcome, command, run};

/// A terminal with the usual settings, which edit what passes through it.
struct Terminal {
    far_end: File,
    device: File,
    path: String,
}

impl Terminal {
    fn new() -> Self {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let far_end = pty::openpt(flags).unwrap();
        pty::unlockpt(&far_end).unwrap();
        let path = pty::ptsname(&far_end, Vec::new()).unwrap().into_string().unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let device = rustix::fs::open(&path, flags, Mode::empty()).unwrap().into();
        Self { far_end: far_end.into(), device, path }
    }

    fn settings(&self) -> Termios {
        tcgetattr(&self.device).unwrap()
    }

    fn attach(&self) -> Stdio {
        self.device.try_clone().unwrap().into()
    }
}

/// Every byte value, the line ends and control characters among them.
fn data() -> Vec<u8> {
    (0..=255).collect()
}

#[test]
fn a_stream_is_sent_unedited_to_a_port_and_its_settings_come_back() {
    let (mut port, folder) = (Terminal::new(), Folder::new());
    let input = folder.file("data", &data());
    let expected = run(&["protect", &input, "-o", "-"], "").stdout;
    for options in [&[][..], &["--flush", "1h"]] {
        run(&[&["protect", &input, "-o", &port.path], options].concat(), "").text();
        let mut arrived = vec![0; expected.len()];
        port.far_end.read_exact(&mut arrived).unwrap();
        assert_eq!(arrived, expected);
        assert!(port.settings().output_modes.contains(OutputModes::OPOST));
    }
}

#[test]
fn a_stream_is_not_sent_to_the_terminal_on_standard_output() {
    let screen = Terminal::new();
    for output in ["-", "/dev/stdout"] {
        let refused =
            command(&["protect", "/dev/null", "-o", output]).stdout(screen.attach()).output();
        Outcome::from(refused.unwrap()).refused(&["terminal on standard output"]);
    }
}

#[test]
fn a_stream_is_received_unedited_from_a_port_and_a_signal_restores_its_settings() {
    let mut port = Terminal::new();
    let mut receiver =
        command(&["recover", &port.path, "-o", "-"]).stdout(Stdio::piped()).spawn().unwrap();
    while port.settings().local_modes.contains(LocalModes::ICANON) {
        assert!(receiver.try_wait().unwrap().is_none());
        thread::sleep(Duration::from_millis(5));
    }
    port.far_end.write_all(&run(&["protect", "-", "-o", "-"], data()).stdout).unwrap();
    let mut arrived = vec![0; 256];
    receiver.stdout.as_mut().unwrap().read_exact(&mut arrived).unwrap();
    assert_eq!(arrived, data());

    let process = rustix::process::Pid::from_child(&receiver);
    rustix::process::kill_process(process, rustix::process::Signal::TERM).unwrap();
    receiver.wait().unwrap();
    assert!(port.settings().local_modes.contains(LocalModes::ICANON | LocalModes::ECHO));
}

/// Opening a named pipe waits for its other end, so the command stays silent for as long as the
/// test needs.
#[test]
fn a_silent_command_shows_a_spinner_and_erases_it() {
    let (mut screen, folder) = (Terminal::new(), Folder::new());
    folder.shell("mkfifo messages").text();
    let mut encode = command(&["encode", "line:q=2,k=1", &folder.path("messages")]);
    encode.env("TERM", "xterm").stdout(screen.attach()).stderr(screen.attach());
    let mut child = encode.spawn().unwrap();
    let mut shown = Vec::new();
    let mut wait_for = |text: &str| {
        while !shown.ends_with(text.as_bytes()) {
            let mut byte = [0];
            screen.far_end.read_exact(&mut byte).unwrap();
            shown.extend(byte);
        }
    };
    wait_for("working");
    fs::write(folder.path("messages"), "1\n").unwrap();
    wait_for("1 1");
    assert!(child.wait().unwrap().success());
    assert!(shown.ends_with(b"\x1b[2K1 1"), "{:?}", String::from_utf8_lossy(&shown));
}
