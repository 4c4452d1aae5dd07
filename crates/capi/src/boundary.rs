//! What crosses the boundary: statuses, messages, handles and buffers, but never a panic.

use std::{
    cell::{Cell, RefCell},
    ffi::{CStr, CString, c_char},
    ops::Range,
    panic::{AssertUnwindSafe, catch_unwind},
};

use agcodes::Error;

/// How a call ended. Later releases may add values.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum Status {
    /// Success.
    Ok = 0,
    /// The damage is past what the strategy mends, and agcodes_last_refusal() gives the reason.
    Undecodable = 1,
    /// The name of a code or a curve, or a parameter or a size in it, was refused.
    InvalidCode = 2,
    /// A buffer has the wrong length, or no packet has this length.
    InvalidLength = 3,
    /// A symbol is outside the field, or its type is too narrow for the field.
    InvalidSymbol = 4,
    /// An erasure is outside the word or the packet.
    InvalidPosition = 5,
    /// A pointer is NULL or misaligned, or an output overlaps another buffer.
    InvalidPointer = 6,
    /// A fault in the library. Free the handle that was in use.
    Internal = 7,
    /// A strategy's name was refused, or the strategy does not suit the code.
    InvalidStrategy = 8,
    /// A reliability is negative or NaN, an LLR is NaN, LLRs are given for a field that has no bits,
    /// or the side information is of several kinds at once.
    InvalidSideInfo = 9,
    /// The input is past a limit on the work, such as the number of erasures to fill.
    TooLarge = 10,
}

/// Why a word or a packet was undecodable. Later releases may add values.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum Refusal {
    /// The last failed call was no refusal.
    None = 0,
    /// No codeword lies within the radius, and the strategy found no credible one beyond it.
    PastRadius = 1,
    /// In filling, no codeword has the symbols that are not erased, so one of those is wrong.
    Contradicted = 2,
    /// In filling, the symbols that are not erased do not fix one codeword.
    Undetermined = 3,
    /// Beside the word's erasures, list decoding reaches fewer errors than were asked.
    ListRadius = 4,
    /// The two best codewords fit equally well.
    Tie = 5,
    /// Every block of a checked packet was decoded, but the data fails its checksum.
    Checksum = 6,
}

pub struct Failure(Status, Refusal, String);

impl Failure {
    pub fn new(status: Status, message: impl ToString) -> Self {
        Self(status, Refusal::None, message.to_string())
    }

    /// The failure for an error in naming a strategy or in setting one up.
    pub fn of_strategy(error: Error) -> Self {
        Self::new(Status::InvalidStrategy, error)
    }

    /// The failure for an error in decoding. The code and the strategy have been accepted by then, so
    /// whatever else is refused is past a limit.
    pub fn of_decoding(error: Error) -> Self {
        match error {
            Error::Build(_) => Self::new(Status::TooLarge, error),
            error => error.into(),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Undecodable { refusal, .. } => {
                return Self(Status::Undecodable, refusal.into(), error.to_string());
            }
            Error::Length { .. }
            | Error::BatchLength { .. }
            | Error::PacketLength { .. }
            | Error::ParityLength { .. }
            | Error::LlrCount { .. } => Status::InvalidLength,
            Error::Symbol { .. } | Error::SymbolType { .. } => Status::InvalidSymbol,
            Error::Position { .. } => Status::InvalidPosition,
            Error::Reliability { .. } | Error::Llr { .. } | Error::LlrField { .. } => {
                Status::InvalidSideInfo
            }
            Error::Build(_) => Status::InvalidCode,
            _ => Status::Internal,
        };
        Self::new(status, error)
    }
}

impl From<agcodes::Refusal> for Refusal {
    fn from(refusal: agcodes::Refusal) -> Self {
        match refusal {
            agcodes::Refusal::Contradicted => Self::Contradicted,
            agcodes::Refusal::Undetermined => Self::Undetermined,
            agcodes::Refusal::ListRadius { .. } => Self::ListRadius,
            agcodes::Refusal::Tie => Self::Tie,
            agcodes::Refusal::Checksum => Self::Checksum,
            _ => Self::PastRadius,
        }
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
    static LAST_REFUSAL: Cell<Refusal> = const { Cell::new(Refusal::None) };
}

/// The message of this thread's last failed call, in UTF-8; empty if there was none.
/// It stays valid until the thread's next failed call.
#[unsafe(no_mangle)]
pub extern "C" fn agcodes_last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Why this thread's last failed call gave AGCODES_STATUS_UNDECODABLE, or AGCODES_REFUSAL_NONE if it
/// gave another status.
#[unsafe(no_mangle)]
pub extern "C" fn agcodes_last_refusal() -> Refusal {
    LAST_REFUSAL.get()
}

pub fn guard(work: impl FnOnce() -> Result<(), Failure>) -> Status {
    let Failure(status, refusal, message) = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(())) => return Status::Ok,
        Ok(Err(failure)) => failure,
        Err(_) => Failure::new(Status::Internal, "agcodes panicked, which is a bug"),
    };
    LAST_REFUSAL.set(refusal);
    let _ = LAST_ERROR.try_with(|last| last.replace(CString::new(message).unwrap_or_default()));
    status
}

fn bad_pointer(name: &str) -> Failure {
    Failure::new(
        Status::InvalidPointer,
        format!("`{name}` must be a valid pointer, not NULL or misaligned"),
    )
}

/// A pointer and the number of its elements.
pub type Raw<P> = (P, usize);

/// Hands out the buffers of one call, making sure that no output overlaps another.
#[derive(Default)]
pub struct Buffers {
    /// Addresses, and whether they are written to.
    taken: [(Range<usize>, bool); 7],
    count: usize,
}

impl Buffers {
    fn claim<T>(
        &mut self,
        name: &str,
        pointer: *const T,
        len: usize,
        is_output: bool,
    ) -> Result<(), Failure> {
        let bytes = len.checked_mul(size_of::<T>()).filter(|&bytes| isize::try_from(bytes).is_ok());
        let end = bytes.and_then(|bytes| pointer.addr().checked_add(bytes));
        let end = end.ok_or_else(|| {
            Failure::new(Status::InvalidLength, format!("`{name}` cannot have {len} elements"))
        })?;
        if pointer.is_null() || !pointer.is_aligned() {
            return Err(bad_pointer(name));
        }
        let clashes = |(other, written): &(Range<usize>, bool)| {
            (is_output || *written) && other.start < end && pointer.addr() < other.end
        };
        if self.taken.iter().any(clashes) {
            return Err(Failure::new(
                Status::InvalidPointer,
                format!("`{name}` overlaps another buffer"),
            ));
        }
        self.taken[self.count] = (pointer.addr()..end, is_output);
        self.count += 1;
        Ok(())
    }

    pub unsafe fn input<'a, T>(
        &mut self,
        name: &str,
        pointer: *const T,
        len: usize,
    ) -> Result<&'a [T], Failure> {
        if len == 0 {
            return Ok(&[]);
        }
        self.claim(name, pointer, len, false)?;
        // SAFETY: the caller vouches for `len` elements; `claim` checked the rest.
        Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
    }

    pub unsafe fn output<'a, T>(
        &mut self,
        name: &str,
        pointer: *mut T,
        len: usize,
    ) -> Result<&'a mut [T], Failure> {
        if len == 0 {
            return Ok(&mut []);
        }
        self.claim(name, pointer, len, true)?;
        // SAFETY: as in `input`, and no other buffer of this call overlaps it.
        Ok(unsafe { std::slice::from_raw_parts_mut(pointer, len) })
    }
}

pub unsafe fn shared<'a, T>(name: &str, handle: *const T) -> Result<&'a T, Failure> {
    // SAFETY: the caller vouches that a handle is NULL or alive.
    unsafe { handle.as_ref() }.ok_or_else(|| bad_pointer(name))
}

pub unsafe fn exclusive<'a, T>(name: &str, handle: *mut T) -> Result<&'a mut T, Failure> {
    // SAFETY: the caller vouches that a handle is NULL, or alive and used by this thread alone.
    unsafe { handle.as_mut() }.ok_or_else(|| bad_pointer(name))
}

pub unsafe fn text(argument: &str, name: *const c_char) -> Result<String, Failure> {
    if name.is_null() {
        return Err(bad_pointer(argument));
    }
    // SAFETY: the caller vouches that the string ends in a NUL.
    Ok(unsafe { CStr::from_ptr(name) }.to_string_lossy().into_owned())
}

/// Writes a result where the caller wants it; NULL means that it is not wanted.
pub unsafe fn deliver<T>(target: *mut T, value: T) {
    if !target.is_null() {
        // SAFETY: the caller vouches for room for one value.
        unsafe { target.write_unaligned(value) };
    }
}

/// Stores a new handle in `out`, or NULL if it cannot be made.
pub unsafe fn create<T>(out: *mut *mut T, make: impl FnOnce() -> Result<T, Failure>) -> Status {
    guard(|| {
        if out.is_null() {
            return Err(bad_pointer("out"));
        }
        // SAFETY: the caller vouches for room for one pointer.
        unsafe {
            deliver(out, std::ptr::null_mut());
            deliver(out, Box::into_raw(Box::new(make()?)));
        }
        Ok(())
    })
}

pub unsafe fn destroy<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: the caller vouches that the handle came from `create` and is freed once.
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// A number read from a handle; 0 for NULL.
pub unsafe fn property<T>(handle: *const T, read: impl FnOnce(&T) -> usize) -> usize {
    let mut value = 0;
    // SAFETY: the caller's promise is passed on.
    guard(|| unsafe { shared("handle", handle) }.map(|handle| value = read(handle)));
    value
}
