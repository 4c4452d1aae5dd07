"""A file that protects what is written to it, and the ways in which its stream ends.

A stream's last frame says that the data is complete. Every ending follows the same three rules.

1. Only the process that opened the stream writes to it.
2. All data that was written is sent. At the end of `with` or of the program, so is what wrappers
   still hold.
3. The last frame follows unless there is a sign of failure. `_failures.py` has the signs.

| The ending                       | Reaches `_Stream.end`                                 |
|----------------------------------|-------------------------------------------------------|
| `close`, or the end of `with`    | Directly                                              |
| The `Writer` is freed while open | From its token, after the finalisers of all wrappers  |
| The program ends                 | From `_ProgramEnd`, after all exit handlers           |

The state is in a `_Stream` apart from the `Writer`, so that it and its file outlive a `Writer` that
is collected.
"""

import atexit
import contextlib
import io
import math
import os
import threading
import warnings
import weakref
from collections.abc import Callable, Iterable
from types import TracebackType
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from . import _native
from ._code import Code
from ._failures import Witness, is_failure
from ._files import CHUNK, File, open_binary
from ._inputs import whole_number
from ._wrappers import Wrappers, flush_around

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

# Another thread may be stuck on a full pipe. Ctrl-C waits for it for this many seconds, and so
# does the end of a program that has failed.
_PATIENCE_ON_CTRL_C = 0.2
_PATIENCE_AT_EXIT = 2.0
# Small writes gather until there are this many bytes.
_GATHERED = 1 << 16

# The streams that have not ended, in the order of their opening.
_open_streams: dict["_Stream", None] = {}


class Writer(io.BufferedIOBase):
    """A binary file that protects what is written to it. `close` ends the stream.

    `file` is a path, or a binary file, which is then left open. `code` is a preset or a code over
    GF(2**m); or else `overhead=0.1` picks the strongest with which a long stream is 10% larger.
    With `survive`, any one run of so many bytes may be lost, however short the stream.

    It holds back about 2 MiB. With `flush`, data is passed on within so many seconds, and at once
    by the method of that name.

    If it is closed while an exception passes, as at the end of a `with` block, the data is written
    but the stream is left without its end, so that it reads as truncated. A writer that is never
    closed warns. In a forked child it is closed, and writes nothing.
    """

    # Until the constructor has succeeded, there is no stream.
    _stream: "_Stream"
    _may_be_wrapped = False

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
        native = _native.Writer(name, overhead, whole_number("survive", survive))
        # Attributes are freed in their order, so the probe reports before the token calls back.
        self._probe = native.probe()
        # The cycle collector does not track arrays. So a weak reference to this one calls back only
        # when the writer is really freed, which is after all the finalisers in its cycle.
        self._token = np.empty(0)
        self._stream = _Stream(self, native, file, flush)

    @property
    def closed(self) -> bool:
        return not hasattr(self, "_stream") or self._stream.is_closed()

    def writable(self) -> bool:
        # The wrappers of `io` ask this when they are made.
        self._may_be_wrapped = True
        return True

    def write(self, data: "ReadableBuffer", /) -> int:
        view = memoryview(data)
        view = view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())
        self._stream.write(view)
        return len(view)

    def writelines(self, lines: "Iterable[ReadableBuffer]", /) -> None:
        """Writes each item. If that fails and no write follows, the stream reads as truncated."""
        try:
            super().writelines(lines)
        except BaseException:
            self._stream.has_unfinished_write = True
            raise

    def flush(self) -> None:
        """Sends the frames that are done. Only with `flush=` does the other data leave too."""
        self._stream.flush()

    def close(self) -> None:
        if hasattr(self, "_stream"):
            self._stream.end(has_failed=self._stream.witness.sees_exception_passing())

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is KeyboardInterrupt and not self._stream.wait_or_abandon(_PATIENCE_ON_CTRL_C):
            return
        has_failed = True
        try:
            if self._may_be_wrapped and self._stream.can_write():
                flush_around(self)
            has_failed = kind is not None if error is None else is_failure(error)
        finally:
            self._stream.end(has_failed)

    def _dealloc_warn(self, wrapper: object) -> None:
        """The wrappers of `io` call this before they close a file because they are being freed."""
        self._stream.was_left_open = True

    def __del__(self) -> None:
        # In a cycle, a wrapper may be finalised after this and still have data. So the token ends
        # the stream, unless a subclass has its own `close` to be called.
        if type(self).close is not Writer.close and not self.closed:
            self._stream.was_left_open = True
            self.close()


class _Stream:
    """The state of a stream that is being written."""

    def __init__(
        self, writer: Writer, native: _native.Writer, file: File, delay: float | None
    ) -> None:
        self._native = native
        self._delay = delay
        self._process = os.getpid()
        self._lock = threading.RLock()
        self._timer: threading.Timer | None = None
        # The data that the native writer has yet to take, and its bytes that the file has yet to.
        self._held = bytearray()
        self._unsent = bytearray()
        self._is_sending = False
        # The error of a write that has left a hole in the stream.
        self._failure: BaseException | None = None
        self._lacks_data = False
        self.has_unfinished_write = False
        self.was_left_open = False
        self.witness = Witness()
        self._name = repr(file)
        self._file: BinaryIO | None
        self._file, self._owns_file = open_binary(file, "wb", "write")
        self._writer = weakref.ref(writer)
        self._token = weakref.ref(writer._token, lambda _: self._end_left_open())
        _open_streams[self] = None
        _ProgramEnd.arrange()

    def is_closed(self) -> bool:
        return self._file is None or self._process != os.getpid()

    def can_write(self) -> bool:
        return not self.is_closed() and self._failure is None

    def write(self, data: memoryview) -> None:
        with self._own_lock():
            self._healthy_file()
            self.witness.note_thread()
            # A signal cannot split the one step in which a short write is taken.
            self.has_unfinished_write = len(data) > CHUNK
            for start in range(0, len(data), CHUNK):
                self._held += data[start : start + CHUNK]
                if len(self._held) >= _GATHERED and not self._is_sending:
                    self._send(self._native.write)
            self.has_unfinished_write = False
            if self._held:
                # A signal's handler may have closed the stream just before it took this data.
                self._healthy_file()
            if self._delay == 0 and not self._is_sending:
                self.flush()
            elif self._delay is not None and self._timer is None:
                self._start_timer(self._delay)

    def flush(self) -> None:
        with self._own_lock():
            self._stop_timer()
            self._send(self._native.write if self._delay is None else self._native.end_frame)

    def end(self, has_failed: bool) -> None:
        """Sends what is held back, with the last frame unless there is a sign of failure."""
        if self._process != os.getpid():
            return self._release_file()
        with self._lock:
            if self._file is None:
                return
            self._refuse_reentry()
            self._stop_timer()
            lacks_data = self._lacks_data or self.has_unfinished_write
            try:
                # After a failed write, sending raises its error again. A program that is failing
                # already needs no second error.
                if not has_failed or self._failure is None:
                    is_whole = not (has_failed or lacks_data or self.witness.has_seen_crash())
                    self._send(self._native.finish if is_whole else self._native.end_frame)
            finally:
                self._release_file()
        if self.was_left_open:
            message = f"unclosed agcodes.Writer for {self._name}: use `with`, or call close()"
            warnings.warn(message, ResourceWarning, stacklevel=1)

    def end_with_program(self, wrappers: Wrappers) -> None:
        """Ends the stream of a writer that is still open when the program ends."""
        self.was_left_open = True
        # A thread that is still running now is about to be cut off in the middle of its work.
        self._lacks_data |= self.witness.has_running_thread() or self.witness.has_seen_crash()
        if self._lacks_data and not self.wait_or_abandon(_PATIENCE_AT_EXIT):
            return
        try:
            if (writer := self._writer()) is not None and not writer.closed:
                # The first wrapper to close ends the stream, so all others must have written by then.
                if writer._may_be_wrapped:
                    flush_around(writer)
                wrappers.close_around(writer)
        except BaseException:
            self._lacks_data = True
            raise
        finally:
            self.end(has_failed=self._lacks_data)

    def wait_or_abandon(self, seconds: float) -> bool:
        """Waits for another thread's write. If that takes too long, leaves the stream as it is."""
        if self.is_closed():
            return True
        if self._lock.acquire(timeout=seconds):
            self._lock.release()
            return True
        self._file = None
        _open_streams.pop(self, None)
        return False

    def _end_left_open(self) -> None:
        if not self.is_closed():
            self.was_left_open = True
            is_freed_by_failure = (
                self._native.has_probe_seen_exception() or self.witness.sees_exception_passing()
            )
            self.end(has_failed=is_freed_by_failure)

    def _release_file(self) -> None:
        file, self._file = self._file, None
        _open_streams.pop(self, None)
        if self._owns_file and file is not None:
            file.close()

    def _own_lock(self) -> threading.RLock:
        """The lock of an open stream. A forked child may have inherited it in the locked state."""
        if self._process != os.getpid():
            raise ValueError(
                f"the stream is closed in this process: only process {self._process}, which opened "
                "it, may write to it"
            )
        if self._file is None:
            raise ValueError("the stream is closed")
        return self._lock

    def _refuse_reentry(self) -> None:
        """A signal's handler or a finaliser may run in the middle of the file's own `write`."""
        if self._is_sending:
            self._lacks_data = True
            raise RuntimeError("reentrant call: the stream is in the middle of a write")

    def _healthy_file(self) -> BinaryIO:
        if self._file is None:
            raise ValueError("the stream is closed")
        if self._failure is not None:
            message = f"the stream is incomplete, as an earlier write failed: {self._failure!r}"
            raise OSError(message) from self._failure
        return self._file

    def _send(self, step: Callable[[bytearray, bytearray], None]) -> None:
        """Takes a native step, and writes the bytes that it has made."""
        self._healthy_file()
        self._refuse_reentry()
        step(self._held, self._unsent)
        if self._unsent:
            self._write_to_file()

    def _write_to_file(self) -> None:
        """Writes and flushes the unsent bytes.

        Nobody knows how much a file has taken when its `write` raises, so the stream then has a
        hole. An exception outside this method loses nothing.
        """
        file = self._healthy_file()
        try:
            self._is_sending = True
            rest = bytes(self._unsent)
            self._unsent.clear()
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
        finally:
            self._is_sending = False

    def _start_timer(self, delay: float) -> None:
        # The last eighth is for waking up, encoding and writing.
        wait = min(delay * 7 / 8, threading.TIMEOUT_MAX)
        self._timer = threading.Timer(wait, self._flush_on_time)
        self._timer.daemon = True
        try:
            self._timer.start()
        except RuntimeError:
            # From Python 3.12 on, no thread can start once the program is ending.
            self.flush()

    def _stop_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None

    def _flush_on_time(self) -> None:
        # Holding the writer keeps the collector from ending the stream in the middle of this flush.
        # A failure is kept, and the next call raises it.
        if (writer := self._writer()) is not None:
            with contextlib.suppress(Exception):
                writer.flush()


class _ProgramEnd:
    """Ends the open streams when it is freed.

    An exit handler would be too early, because the handlers that were registered before it run after
    it, and may still write; the one of `logging` does. But `atexit` lets go of the handlers'
    arguments only when all have run, and while the interpreter is still whole.
    """

    _arranged_in: int | None = None

    @classmethod
    def arrange(cls) -> None:
        # The children of `multiprocessing` may start with no exit handlers.
        if cls._arranged_in != os.getpid():
            cls._arranged_in = os.getpid()
            atexit.register(id, cls())

    def __del__(self) -> None:
        if streams := [stream for stream in list(_open_streams) if not stream.is_closed()]:
            wrappers = Wrappers()
            # The latest stream ends first, as it may be writing into an earlier one.
            with contextlib.ExitStack() as ending:
                for stream in streams:
                    ending.callback(stream.end_with_program, wrappers)
