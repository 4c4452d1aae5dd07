"""The files that streams are read from and written to."""

import io
import os
import socket
import time
from typing import BinaryIO, cast

File = str | os.PathLike[str] | BinaryIO | io.BufferedIOBase | io.RawIOBase

# The bytes of several frames, so that several threads have work.
CHUNK = 4 << 20
# The seconds between two looks at a port that does not wait by itself.
_POLLING_INTERVAL = 0.005


def open_binary(file: File, mode: str, method: str) -> tuple[BinaryIO, bool]:
    """The binary file, and whether it is ours to close.

    A file of ours has no buffer, so a forked child inherits no bytes that it could write again.
    """
    if isinstance(file, (str, os.PathLike)):
        return cast(BinaryIO, open(file, mode, buffering=0)), True
    if isinstance(file, io.TextIOBase) or not hasattr(file, method):
        raise TypeError(f"expected a path or a file in mode {mode!r}, not {type(file).__name__}")
    return cast(BinaryIO, file), False


class Source:
    """Takes a stream's bytes from any kind of file as they arrive.

    Files differ in how long a read waits. `read1`, and the `read` of a descriptor, return whatever
    has arrived. The `read` of a serial port or of a buffered file waits for all that was asked, so
    such a file is asked only for the bytes that are needed.
    """

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.is_abandoned = False
        self._has_read1 = hasattr(file, "read1")
        self._never_waits_for_all = isinstance(file, (io.FileIO, socket.SocketIO)) or _seeks(file)

    def take(self, needed: int, may_end: bool) -> bytes:
        """Some more bytes, or none at the end of the input.

        When a port's timeout passes, the sender has only paused. That counts as the end only if
        the stream `may_end` here.
        """
        while not self.is_abandoned:
            started = time.monotonic()
            more = self._read(needed)
            if more is None:
                raise BlockingIOError("a stream needs a file that blocks")
            if more or may_end or not self._has_timed_out(time.monotonic() - started):
                return bytes(more)
            time.sleep(_POLLING_INTERVAL)
        raise ValueError("the stream was closed while it waited for input")

    def _read(self, needed: int) -> bytes | None:
        if self._has_read1:
            try:
                # Only `read` tells a file that would block from one that has ended.
                return cast(io.BufferedIOBase, self._file).read1(CHUNK) or self._file.read(1)
            except io.UnsupportedOperation:
                # A subclass of BufferedIOBase inherits a `read1` that only raises this.
                self._has_read1 = False
        if self._never_waits_for_all:
            return self._file.read(CHUNK)
        return self._file.read(max(needed, getattr(self._file, "in_waiting", 0)))

    def _has_timed_out(self, waited: float) -> bool:
        """Whether an empty read was a timeout. A serial port has no end, so there it always is."""
        timeout = getattr(self._file, "timeout", None)
        if not isinstance(timeout, (int, float)):
            return False
        return hasattr(self._file, "in_waiting") or waited > timeout / 2 > 0


def _seeks(file: BinaryIO) -> bool:
    """Whether the file can seek, in which case all its bytes are there already."""
    try:
        return file.seekable() is True
    except AttributeError:
        # A member of a tar archive in a pipe has the method, but asks an object that has not.
        return False
