"""Packets of bytes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._code import Code
from ._inputs import UndecodableError, erasure_flags, raw_bytes, whole_number


@dataclass(frozen=True)
class Report:
    """What correcting a packet found."""

    corrected_symbols: int
    corrected_bits: int
    margin: int
    """How many more errors the worst block could have taken."""


class Codec:
    """Bytes of any length to data followed by parity, and back.

    `name` is a preset, such as "frame", or a code over GF(2**m). `depth` blocks are interleaved.
    """

    def __init__(self, name: str | Code = "link", depth: int = 1) -> None:
        self._arguments = (str(name), whole_number("depth", depth, 1))
        self._native = _native.Codec(*self._arguments)

    @cached_property
    def code(self) -> Code:
        """The code of each block."""
        return Code(self._native.code_name())

    @property
    def depth(self) -> int:
        """The number of blocks that are interleaved."""
        return self._arguments[1]

    def data_len(self, packet_len: int) -> int:
        """The length of the data in a packet of exactly this length."""
        return self._native.data_len(whole_number("packet_len", packet_len))

    def encoded_len(self, data_len: int) -> int:
        """The length of the packet for so many bytes of data."""
        return self._native.encoded_len(whole_number("data_len", data_len))

    def capacity(self, packet_len: int) -> int:
        """The most bytes of data that fit a packet of this length."""
        return self._native.capacity(whole_number("packet_len", packet_len))

    def encode(self, data: bytes | bytearray | memoryview) -> bytes:
        """The packet for this data."""
        return self._native.encode(raw_bytes("data", data))

    def decode(
        self, packet: bytes | bytearray | memoryview, erasures: ArrayLike | None = None
    ) -> bytes:
        """The data of a packet; `erasures` lists or flags the unreliable bytes."""
        return self.correct(packet, erasures)[0]

    def correct(
        self, packet: bytes | bytearray | memoryview, erasures: ArrayLike | None = None
    ) -> tuple[bytes, Report]:
        """As `decode`, with a report. Both raise UndecodableError on too much damage."""
        received = raw_bytes("packet", packet)
        flags = erasure_flags([] if erasures is None else erasures, (len(received),))
        result = self._native.correct(received, np.flatnonzero(flags).tolist())
        if result is None:
            raise UndecodableError("the packet has more damage than its code corrects")
        return result[0], Report(*result[1:])

    def __reduce__(self) -> tuple[type["Codec"], tuple[str, int]]:
        return type(self), self._arguments

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Codec) and (self.code, self.depth) == (other.code, other.depth)

    def __hash__(self) -> int:
        return hash((self.code, self.depth))

    def __repr__(self) -> str:
        return f"Codec{self._arguments!r}"
