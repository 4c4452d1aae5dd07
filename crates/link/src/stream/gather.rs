//! Vectored writing, which avoids copying several slices into one buffer first.

use std::io::{self, IoSlice, Write};

/// Writes all of each slice to `output`, in order, as [`Write::write_all`] would.
pub fn write_all<'a>(
    output: &mut dyn Write,
    slices: impl Iterator<Item = &'a [u8]>,
) -> io::Result<()> {
    let mut slices: Vec<_> = slices.filter(|slice| !slice.is_empty()).map(IoSlice::new).collect();
    let mut rest = &mut slices[..];
    while !rest.is_empty() {
        match output.write_vectored(rest) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(count) => IoSlice::advance_slices(&mut rest, count),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
