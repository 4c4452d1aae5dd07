"""Packets of bytes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _side_info
from ._cache import cached_property
from ._code import Code
from ._inputs import (
    Bytes,
    UndecodableError,
    raw_bytes,
    real_numbers,
    refuse_mask,
    whole_number,
)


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

    Give `checksum=True` at both ends, unless the data has a checksum of its own. It takes 8 bytes
    of each packet, and damage of any kind then gives the right data or an error. Without it,
    inverted bytes, zeros and other long constant runs can give wrong data and no error.
    Checked packets also mend long bursts, and nearly as many erasures as they have parity.

    One call takes one packet. The rows of a 2-D array are joined, with a warning.
    """

    def __init__(self, name: str | Code = "link", depth: int = 1, checksum: bool = False) -> None:
        if not isinstance(checksum, (bool, np.bool_)):
            raise TypeError(f"checksum must be True or False, not {checksum!r}")
        self._arguments = (str(name), whole_number("depth", depth, 1), bool(checksum))
        self._native = _native.Codec(*self._arguments)

    @cached_property
    def code(self) -> Code:
        """The code of each block."""
        return Code(self._native.code_name())

    @property
    def depth(self) -> int:
        """The number of blocks that are interleaved."""
        return self._arguments[1]

    @property
    def checksum(self) -> bool:
        """Whether packets are checked."""
        return self._arguments[2]

    def data_len(self, packet_len: int) -> int:
        """The length of the data in a packet of exactly this length."""
        return self._native.data_len(whole_number("packet_len", packet_len))

    def encoded_len(self, data_len: int) -> int:
        """The length of the packet for `data_len` bytes of data."""
        return self._native.encoded_len(whole_number("data_len", data_len))

    def capacity(self, packet_len: int) -> int:
        """The most bytes of data that fit a packet of this length."""
        return self._native.capacity(whole_number("packet_len", packet_len))

    def encode(self, data: Bytes) -> bytes:
        """The packet for this data."""
        refuse_mask("data", data)
        return self._native.encode(raw_bytes("data", data, stacklevel=2))

    def decode(
        self,
        packet: Bytes | ArrayLike,
        erasures: ArrayLike | None = None,
        *,
        strategy: str = "hard",
        reliabilities: ArrayLike | None = None,
        runners_up: Bytes | None = None,
        llrs: bool = False,
    ) -> bytes:
        """The data of a packet. The arguments are `correct`'s."""
        return self._correct(packet, erasures, strategy, reliabilities, runners_up, llrs)[0]

    def correct(
        self,
        packet: Bytes | ArrayLike,
        erasures: ArrayLike | None = None,
        *,
        strategy: str = "hard",
        reliabilities: ArrayLike | None = None,
        runners_up: Bytes | None = None,
        llrs: bool = False,
    ) -> tuple[bytes, Report]:
        """The data of a packet and a report. Raises UndecodableError on too much damage.

        `erasures` lists or flags the unreliable bytes; masked entries of a masked array count too.
        The other arguments are those of `Code.correct`, and count bytes. With `llrs=True`, `packet`
        holds a value log(P(0) / P(1)) for each bit, most significant first.

        The blocks run the strategy only if hard decoding fails, and the margin is then 0.
        """
        return self._correct(packet, erasures, strategy, reliabilities, runners_up, llrs)

    def correct_llrs(self, llrs: ArrayLike, *, strategy: str = "gmd") -> tuple[bytes, Report]:
        """Short for `correct` with `llrs=True`."""
        return self.correct(llrs, strategy=strategy, llrs=True)

    def _correct(
        self,
        packet: Any,
        erasures: ArrayLike | None,
        strategy: str,
        reliabilities: ArrayLike | None,
        runners_up: Bytes | None,
        llrs: bool,
    ) -> tuple[bytes, Report]:
        if _side_info.has_llrs(llrs, reliabilities, runners_up):
            values = real_numbers("LLRs", packet)
            if values.ndim != 1:
                raise ValueError(f"one call takes one packet's LLRs, not the shape {values.shape}")
            if len(values) % 8:
                raise ValueError(
                    f"invalid number of LLRs `{len(values)}`: expected 8 for each byte"
                )
            received = bytes(len(values) // 8)
            side_info = _side_info.for_bits(values.reshape(-1, 8), erasures)
        else:
            received, second = raw_bytes("packet", packet, stacklevel=3), None
            if runners_up is not None:
                second = np.frombuffer(raw_bytes("runners_up", runners_up, stacklevel=3), np.uint8)
            shape = (len(received),)
            erased = _side_info.erased_symbols(packet, erasures, shape)
            side_info = _side_info.for_symbols("packet", shape, erased, reliabilities, second)
        result = self._native.correct(received, side_info, strategy)
        if isinstance(result, str):
            raise UndecodableError(result)
        return result[0], Report(*result[1:])

    def _identity(self) -> tuple[str, int, bool]:
        return self._native.code_name(), self.depth, self.checksum

    def __reduce__(self) -> tuple[type["Codec"], tuple[str, int, bool]]:
        return type(self), self._arguments

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Codec) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        name, depth, checksum = self._arguments
        return f"Codec({name!r}, {depth}{', checksum=True' if checksum else ''})"
