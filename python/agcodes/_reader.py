"""A protected stream's data as a file to read."""

import io
import json
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from . import _native
from ._files import CHUNK, File, Source, open_binary
from ._inputs import UndecodableError

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_Result = TypeVar("_Result")


class DamagedStreamError(UndecodableError):
    """A stream is not whole. `recovery` says what was lost, as `verify` does."""

    def __init__(self, message: str, recovery: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.recovery = recovery or {}


class RawReader(io.RawIOBase):
    """A stream's data, unbuffered."""

    _owns_file = False
    _has_ended = False

    def __init__(self, file: File, salvage: bool) -> None:
        self._native = _native.Reader(salvage)
        self._salvages = salvage
        self._ready = memoryview(b"")
        # The input that has been taken since the last data came out.
        self._fruitless = 0
        # While this is a list, `readinto` puts its error there and reports an end of file.
        self.held_errors: list[BaseException] | None = None
        self._file, self._owns_file = open_binary(file, "rb", "read")
        self.source = Source(self._file)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        try:
            self._ready = self._ready or memoryview(self.next_part())
        except BaseException as error:
            if self.held_errors is None:
                raise
            self.held_errors.append(error)
        target = memoryview(buffer).cast("B")
        count = min(len(target), len(self._ready))
        target[:count], self._ready = self._ready[:count], self._ready[count:]
        return count

    def put_back(self, data: bytes) -> None:
        """Makes these bytes the next to be read."""
        self._ready = memoryview(data + self._ready)

    def _fed(self, step: Callable[[bytes | None], bytes | None]) -> bytes:
        """Takes a native step, with as much input as it asks for."""
        data = step(None)
        while data is None:
            missing, may_end = self._native.needs()
            # A search for a header asks for one byte at a time, and starts again with each. Asking
            # for more as it goes on keeps its work linear in the input.
            more = self.source.take(max(missing, min(self._fruitless // 8, CHUNK)), may_end)
            self._fruitless += len(more)
            data = step(more)
        self._fruitless = 0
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

    `file` is a path, or a binary file or serial port, which is then left open. Input that is no
    stream raises ValueError. At the first loss, or at the end of a stream that is not whole, the
    bytes before that place come first, and the next read raises DamagedStreamError. A call that
    reads everything raises at once, and leaves those bytes to be read.

    With `salvage=True`, damage raises nothing: lost bytes read as zeros, and `recovery` names them.
    """

    def __init__(self, file: File, *, salvage: bool = False) -> None:
        self._data = RawReader(file, salvage)
        self._reading = threading.RLock()
        super().__init__(self._data, 1 << 16)

    @property
    def recovery(self) -> dict[str, Any]:
        """What has been corrected and lost so far, as from `verify`.

        "whole" and "has_all_data" are None until they are known, which takes a loss or the end.
        """
        return self._data.account()[0]

    def close(self) -> None:
        # Closing waits for another thread's read, so that read must stop waiting for a port.
        if hasattr(self, "_data"):
            self._data.source.is_abandoned = True
        super().close()

    def read(self, size: int | None = -1, /) -> bytes:
        data, error = self._gather(super().read, size)
        return data if error is None else self._before(error, data, size is not None and size >= 0)

    def readline(self, size: int | None = -1, /) -> bytes:
        line, error = self._gather(super().readline, size)
        return line if error is None else self._before(error, line)

    def readlines(self, hint: int | None = -1, /) -> list[bytes]:
        limit = hint if hint is not None and hint > 0 else None
        lines: list[bytes] = []
        length = 0
        try:
            while (limit is None or length <= limit) and (line := self.readline()):
                lines.append(line)
                length += len(line)
        except BaseException as error:
            if not (lines and limit and isinstance(error, DamagedStreamError)):
                self._data.put_back(b"".join(lines))
                raise
        return lines

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        return self._fill(super().readinto, buffer)

    def readinto1(self, buffer: "WriteableBuffer", /) -> int:
        return self._fill(super().readinto1, buffer)

    def _fill(self, read: Callable[["WriteableBuffer"], int], buffer: "WriteableBuffer") -> int:
        count, error = self._gather(read, buffer)
        if error is not None:
            self._before(error, bytes(memoryview(buffer).cast("B")[:count]))
        return count

    def _gather(
        self, read: Callable[[Any], _Result], argument: object
    ) -> tuple[_Result, BaseException | None]:
        """The result of one of BufferedReader's methods, and the error that cut it short.

        Those methods read several times, and would drop what they have gathered if a later read
        raised. So the raw reader holds its error, and they see an end of file.
        """
        errors: list[BaseException] = []
        with self._reading:
            self._data.held_errors = errors
            try:
                return read(argument), errors.pop() if errors else None
            finally:
                self._data.held_errors = None

    def _before(self, error: BaseException, data: bytes, may_be_short: bool = True) -> bytes:
        """Returns the bytes before a loss, which the next read meets again.

        Any other error, such as a socket's timeout, is raised, and the bytes stay to be read.
        """
        if data and may_be_short and isinstance(error, DamagedStreamError):
            return data
        self._data.put_back(data)
        raise error
