"""Protected streams, as the `agcodes` command writes and reads them."""

import atexit
import contextlib
import io
import json
import math
import os
import sys
import threading
import weakref
from collections.abc import Callable
from types import TracebackType
from typing import TYPE_CHECKING, Any, BinaryIO, cast

from . import _native
from ._code import Code
from ._inputs import Bytes, UndecodableError, whole_number

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer

File = str | os.PathLike[str] | BinaryIO | io.BufferedIOBase | io.RawIOBase

# Several frames, so that several threads have work.
_CHUNK = 4 << 20
# The seconds for which Ctrl-C waits for a frame that is being written.
_PATIENCE = 0.2
# Each writer, and the process that made it.
_WRITERS: "weakref.WeakKeyDictionary[Writer, int]" = weakref.WeakKeyDictionary()


class DamagedStreamError(UndecodableError):
    """A stream is not whole. `recovery` says what was lost, as `verify` does."""

    def __init__(self, message: str, recovery: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.recovery = recovery or {}


def _open(file: File, mode: str, method: str) -> tuple[BinaryIO, bool]:
    """The binary file, and whether it is ours to close."""
    if isinstance(file, (str, os.PathLike)):
        return cast(BinaryIO, open(file, mode)), True
    if isinstance(file, io.TextIOBase) or not hasattr(file, method):
        raise TypeError(f"expected a path or a file in mode {mode!r}, not {type(file).__name__}")
    return cast(BinaryIO, file), False


def _in_memory(name: str, data: Bytes) -> io.BytesIO:
    if isinstance(data, (str, os.PathLike)) or hasattr(data, "read"):
        raise TypeError(
            f"the {name} must be bytes, not {type(data).__name__}: "
            "for files, use agcodes.Writer and agcodes.Reader"
        )
    return io.BytesIO(data if isinstance(data, bytes) else memoryview(cast(Any, data)).tobytes())


class Writer(io.BufferedIOBase):
    """A binary file that protects what is written to it. `close` ends the stream.

    `file` is a path, or a binary file, which is then left open. `code` is a preset or a code over
    GF(2**m); or else `overhead=0.1` picks the strongest with which a long stream is 10% larger.
    With `survive`, any one run of so many bytes may be lost, however short the stream.

    It holds back up to 2 MiB. With `flush`, data is passed on within so many seconds, and at once
    by the method of that name. If a `with` block ends in an exception, the stream is left without
    its end, so that it reads as truncated.
    """

    # Until the constructor has succeeded, there is nothing to close.
    _file: BinaryIO | None = None

    def __init__(
        self,
        file: File,
        code: str | Code | None = None,
        *,
        overhead: float | None = None,
        survive: int = 0,
        flush: float | None = None,
    ) -> None:
        if code is not None and overhead is not None:
            raise ValueError("give a code or an overhead, not both: the overhead picks the code")
        if isinstance(overhead, int) and overhead > 1:
            raise ValueError(
                f"overhead is a share: write {overhead / 100} for {overhead}%, "
                f"or {overhead}.0 if you do mean {overhead}00%"
            )
        if isinstance(flush, bool) or not (flush is None or 0 <= flush < math.inf):
            raise ValueError(f"flush must be a number of seconds, 0 or more, not {flush!r}")
        name = "link" if code is None else str(code)
        self._native = _native.Writer(name, overhead, whole_number("survive", survive))
        self._delay = flush
        self._lock = threading.RLock()
        self._timer: threading.Timer | None = None
        self._failure: BaseException | None = None
        self._file, self._owns_file = _open(file, "wb", "write")
        _WRITERS[self] = os.getpid()

    def writable(self) -> bool:
        return True

    def write(self, data: "ReadableBuffer", /) -> int:
        view = memoryview(data)
        view = view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())
        with self._lock:
            self._check_health()
            for start in range(0, len(view), _CHUNK):
                self._send(self._native.write, bytes(view[start : start + _CHUNK]))
            if self._delay == 0:
                self.flush()
            elif self._delay is not None and self._timer is None:
                # The last eighth is for waking up, encoding and writing.
                wait = min(self._delay * 7 / 8, threading.TIMEOUT_MAX)
                self._timer = threading.Timer(wait, self._flush_on_time)
                self._timer.daemon = True
                self._timer.start()
        return len(view)

    def flush(self) -> None:
        """Flushes the file. Only with `flush=` does the data that is held back leave too."""
        with self._lock:
            self._stop_timer()
            if self._file is not None:
                self._send(bytes if self._delay is None else self._native.end_frame)

    def close(self) -> None:
        self._close(is_complete=True)

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        # The timer may be stuck on a full pipe, and Ctrl-C must not wait for that.
        if kind is KeyboardInterrupt:
            if not self._lock.acquire(timeout=_PATIENCE):
                self._file = None
                return
            self._lock.release()
        self._close(is_complete=kind is None)

    def _close(self, is_complete: bool) -> None:
        if self._file is None:
            return
        with self._lock:
            self._stop_timer()
            try:
                if is_complete:
                    self._send(self._native.finish)
                elif self._failure is None:
                    self._send(self._native.end_frame)
            finally:
                file, self._file = self._file, None
                super().close()
                if self._owns_file and file is not None:
                    file.close()

    def _check_health(self) -> BinaryIO:
        if self._file is None:
            raise ValueError("the stream is closed")
        if self._failure is not None:
            message = f"the stream is incomplete, as an earlier write failed: {self._failure!r}"
            raise OSError(message) from self._failure
        return self._file

    def _send(self, make: Callable[..., bytes], *arguments: bytes) -> None:
        """Writes the bytes that a native call makes. After any failure, the stream has a hole."""
        file = self._check_health()
        try:
            rest = make(*arguments)
            while rest:
                count = file.write(rest)
                # A raw file may take a part. Of the others, some return no count.
                if count is None and isinstance(file, io.RawIOBase):
                    raise BlockingIOError("a stream needs a file that blocks")
                rest = b"" if count is None else rest[count:]
            if hasattr(file, "flush"):
                file.flush()
        except BaseException as error:
            self._failure = error
            raise

    def _stop_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None

    def _flush_on_time(self) -> None:
        # A failure is kept, and the next call raises it.
        with contextlib.suppress(Exception):
            self.flush()


@atexit.register
def _close_writers() -> None:
    """A running timer would keep its writer from being closed, and then never fire."""
    has_crashed = hasattr(sys, "last_value") and not hasattr(sys, "ps1")
    with contextlib.ExitStack() as closing:
        for writer, process in list(_WRITERS.items()):
            if process == os.getpid():
                closing.callback(writer._close, is_complete=not has_crashed)


class _Data(io.RawIOBase):
    """A stream's data, unbuffered."""

    _owns_file = False
    _has_ended = False

    def __init__(self, file: File, salvage: bool) -> None:
        self._native = _native.Reader(salvage)
        self._salvages = salvage
        self._ready = memoryview(b"")
        self._file, self._owns_file = _open(file, "rb", "read")
        # `read1` returns what has arrived, where `read` would wait for all that was asked.
        self._read: Callable[[int], bytes | None] = getattr(self._file, "read1", self._file.read)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        self._ready = self._ready or memoryview(self.next_part())
        target = memoryview(buffer).cast("B")
        count = min(len(target), len(self._ready))
        target[:count], self._ready = self._ready[:count], self._ready[count:]
        return count

    def _fed(self, step: Callable[[bytes | None], bytes | None]) -> bytes:
        """Takes a native step, with as much input as it asks for."""
        data = step(None)
        while data is None:
            # Only `read` tells a file that would block from one that has ended.
            if (more := self._read(_CHUNK) or self._file.read(1)) is None:
                raise BlockingIOError("a stream needs a file that blocks")
            data = step(bytes(more))
        return data

    def next_part(self) -> bytes:
        data = self._fed(self._native.read)
        if not data:
            self._has_ended = True
        if not data and not self._salvages:
            recovery, sentence = self.account()
            if not recovery["whole"]:
                raise DamagedStreamError(sentence, recovery)
        return data

    def account(self) -> tuple[dict[str, Any], str]:
        record, sentence = self._native.recovery() or ("{}", "")
        recovery = json.loads(record)
        for verdict in ("whole", "has_all_data"):
            if not self._has_ended and recovery.get(verdict, True):
                recovery[verdict] = None
        return recovery, sentence

    def final_account(self) -> tuple[dict[str, Any], str]:
        """Reads on to the end, past any loss."""
        self._fed(self._native.skip)
        self._has_ended = True
        return self.account()

    def close(self) -> None:
        super().close()
        if self._owns_file:
            self._file.close()


class Reader(io.BufferedReader):
    """A binary file with the data of a protected stream. Every byte has passed its checksum.

    `file` is a path, or a binary file, which is then left open. Reading raises DamagedStreamError
    at the first loss, or at the end of a stream that is not whole; and ValueError for input that is
    no stream.

    With `salvage=True`, damage raises nothing: lost bytes read as zeros, and `recovery` names them.
    """

    def __init__(self, file: File, *, salvage: bool = False) -> None:
        self._data = _Data(file, salvage)
        super().__init__(self._data, 1 << 16)

    @property
    def recovery(self) -> dict[str, Any]:
        """What has been corrected and lost so far, as from `verify`.

        "whole" and "has_all_data" are None until they are known, which takes a loss or the end.
        """
        return self._data.account()[0]


def protect(
    data: Bytes, code: str | Code | None = None, *, overhead: float | None = None, survive: int = 0
) -> bytes:
    """The protected stream of this data. The options are those of `Writer`."""
    source, stream = _in_memory("data", data), io.BytesIO()
    with Writer(stream, code, overhead=overhead, survive=survive) as writer:
        writer.write(source.getvalue())
    return stream.getvalue()


def recover(stream: Bytes) -> bytes:
    """The data of a protected stream, or DamagedStreamError. A `Reader` can salvage the rest."""
    with _Data(_in_memory("stream", stream), salvage=False) as data:
        try:
            return b"".join(iter(data.next_part, b""))
        except DamagedStreamError:
            recovery, sentence = data.final_account()
    raise DamagedStreamError(sentence, recovery)


def verify(stream: Bytes | File) -> dict[str, Any]:
    """Checks a stream, given as bytes, a path or a binary file, and keeps none of its data.

    The result has the keys of `agcodes verify --json`, such as "whole", "has_all_data", "lost" and
    "protection_left".
    """
    is_file = isinstance(stream, (str, os.PathLike)) or hasattr(stream, "read")
    file = cast(File, stream) if is_file else _in_memory("stream", cast(Bytes, stream))
    with _Data(file, salvage=False) as data:
        return data.final_account()[0]
