"""Protected streams in memory, as the `agcodes` command writes and reads them."""

import io
import os
from typing import Any, cast

from ._code import Code
from ._files import File
from ._inputs import Bytes
from ._reader import DamagedStreamError, RawReader
from ._writer import Writer


def _in_memory(name: str, data: Bytes) -> io.BytesIO:
    if isinstance(data, (str, os.PathLike)) or hasattr(data, "read"):
        raise TypeError(
            f"the {name} must be bytes, not {type(data).__name__}: "
            "for files, use agcodes.Writer and agcodes.Reader"
        )
    return io.BytesIO(data if isinstance(data, bytes) else memoryview(cast(Any, data)).tobytes())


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
    with RawReader(_in_memory("stream", stream), salvage=False) as data:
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
    with RawReader(file, salvage=False) as data:
        return data.final_account()[0]
