"""Packets of bytes."""

from collections.abc import Iterable
from dataclasses import dataclass

from . import _native
from ._code import Code
from ._inputs import UndecodableError, whole_number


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

    def encoded_len(self, data_len: int) -> int:
        """The length of the packet for so many bytes of data."""
        return self._native.encoded_len(whole_number("data_len", data_len))

    def capacity(self, packet_len: int) -> int:
        """The most bytes of data that fit a packet of this length."""
        return self._native.capacity(whole_number("packet_len", packet_len))

    def encode(self, data: bytes | bytearray | memoryview) -> bytes:
        """The packet for this data."""
        return self._native.encode(bytes(memoryview(data)))

    def decode(self, packet: bytes | bytearray | memoryview, erasures: Iterable[int] = ()) -> bytes:
        """The data of a packet; `erasures` are the offsets of unreliable bytes."""
        return self.correct(packet, erasures)[0]

    def correct(
        self, packet: bytes | bytearray | memoryview, erasures: Iterable[int] = ()
    ) -> tuple[bytes, Report]:
        """As `decode`, with a report. Both raise UndecodableError on too much damage."""
        offsets = [whole_number("an erasure", offset) for offset in erasures]
        result = self._native.correct(bytes(memoryview(packet)), offsets)
        if result is None:
            raise UndecodableError("the packet has more damage than its code corrects")
        return result[0], Report(*result[1:])

    def __reduce__(self) -> tuple[type["Codec"], tuple[str, int]]:
        return type(self), self._arguments

    def __repr__(self) -> str:
        return f"Codec{self._arguments!r}"
