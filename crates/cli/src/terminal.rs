//! Serial ports and other terminal devices as the carriers of a stream.
//!
//! A terminal's driver edits what passes through it. On the way out it adds a carriage return to each
//! line feed. On the way in it waits for whole lines, echoes them, and acts on control characters.
//! Each of those would damage a stream, so they are switched off while the command runs. The speed,
//! the parity and hardware flow control stay as the user has set them.

use std::{
    fs::File,
    io::{self, IsTerminal},
    sync::{Mutex, PoisonError},
};

use rustix::termios::{
    InputModes, LocalModes, OptionalActions, OutputModes, SpecialCodeIndex, Termios, tcgetattr,
    tcgetpgrp, tcsetattr,
};

/// The device that has been changed, and its settings before. A command changes at most one.
static CHANGED: Mutex<Option<(File, Termios)>> = Mutex::new(None);

/// Makes a terminal send bytes as they are. Any other file is left alone.
pub fn send_unedited(file: &File) -> io::Result<()> {
    change(file, |settings| settings.output_modes -= OutputModes::OPOST)
}

/// Makes a terminal deliver bytes as they arrive. The user's own terminal is left alone, as Ctrl-C
/// must keep working there.
pub fn receive_unedited(file: &File) -> io::Result<()> {
    if tcgetpgrp(file).is_ok() {
        return Ok(());
    }
    change(file, |settings| {
        settings.local_modes -=
            LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG | LocalModes::IEXTEN;
        settings.input_modes -= InputModes::ICRNL
            | InputModes::INLCR
            | InputModes::IGNCR
            | InputModes::ISTRIP
            | InputModes::PARMRK
            | InputModes::BRKINT
            | InputModes::IXON;
        settings.special_codes[SpecialCodeIndex::VMIN] = 1;
        settings.special_codes[SpecialCodeIndex::VTIME] = 0;
    })
}

fn change(file: &File, edit: impl FnOnce(&mut Termios)) -> io::Result<()> {
    if !file.is_terminal() {
        return Ok(());
    }
    let mut settings = tcgetattr(file)?;
    let mut changed = CHANGED.lock().unwrap_or_else(PoisonError::into_inner);
    *changed = Some((file.try_clone()?, settings.clone()));
    edit(&mut settings);
    Ok(tcsetattr(file, OptionalActions::Now, &settings)?)
}

/// Gives the device its old settings. The driver edits bytes as it takes them from the command, so
/// those that it has not sent yet stay as they are.
pub fn restore() {
    if let Some((file, settings)) = CHANGED.lock().unwrap_or_else(PoisonError::into_inner).take() {
        // A device that has been unplugged needs no settings.
        let _ = tcsetattr(file, OptionalActions::Now, &settings);
    }
}
