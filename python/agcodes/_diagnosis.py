"""Why a GNU Radio decoder gives nothing: the mistakes in a flowgraph that its input can show.

Unpacked bits and soft bits of one sign show in the range of the values. The other mistakes of a
stream show when the marker turns up, without a wrong bit, in another reading of the input.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._codec import Codec
from ._inputs import UndecodableError
from ._marked import MARKER, Llrs, Receiver

_Items = NDArray[Any]

# An idle line also has a narrow range, but its values do not change this often.
_LEAST_CHANGES = 32
# The items that are examined together, and how many of them are kept for a marker that they cut.
_WINDOW, _OVERLAP = 8192, 64
# A stream may run for the length of this many packets before the lack of a marker is reported.
_PATIENCE = 16

_UNPACKED = (
    "the input looks like unpacked bits: the decoder takes 8 bits in each byte, "
    "so put Repack Bits or Pack K Bits before it"
)
_BIT_ORDER = (
    "each byte's bits are in reverse order: pack and unpack with the most significant first"
)
_DIFFERENTIAL = "only one end of the modem uses differential coding: switch it on or off at both"


class _Pattern:
    """Finds a run of 63 or 64 bits, or its inverse, by 7 whole bytes of it at each alignment."""

    def __init__(self, bits: _Items) -> None:
        shifted = [run[shift : shift + 56] for run in (bits, bits ^ 1) for shift in range(8)]
        self._needles = [np.packbits(run).tobytes() for run in shifted]

    def is_in(self, bits: _Items) -> bool:
        packed = np.packbits(bits).tobytes()
        return any(needle in packed for needle in self._needles)


def _changes(bits: _Items) -> _Items:
    changes: _Items = bits[1:] ^ bits[:-1]
    return changes


_MARKER_BITS = np.unpackbits(np.frombuffer(MARKER, np.uint8))
_MARKER = _Pattern(_MARKER_BITS)
_MARKER_CHANGES = _Pattern(_changes(_MARKER_BITS))
_REVERSED_MARKER = _Pattern(np.unpackbits(np.frombuffer(MARKER, np.uint8), bitorder="little"))


def _cause_in_range(items: _Items) -> str | None:
    if np.count_nonzero(items[1:] != items[:-1]) < _LEAST_CHANGES:
        return None
    if items.dtype == np.uint8:
        return _UNPACKED if items.max() < 16 else None
    if (items > 0).any() and (items < 0).any():
        return None
    return "the soft bits all have one sign: a 1 must be positive, and a 0 negative"


def _cause_in_markers(items: _Items) -> str | None:
    if items.dtype == np.uint8:
        if _MARKER.is_in(items & 1) or _MARKER.is_in(items >> 7):
            return _UNPACKED
        if _MARKER.is_in(np.unpackbits(items, bitorder="little")):
            return _BIT_ORDER
    bits = np.unpackbits(items) if items.dtype == np.uint8 else items > 0
    if _REVERSED_MARKER.is_in(bits):
        return _BIT_ORDER
    if _MARKER.is_in(_changes(bits)) or _MARKER_CHANGES.is_in(bits):
        return _DIFFERENTIAL
    return None


def cause_of_dropped_pdu(codec: Codec, items: _Items, llrs: Llrs) -> str:
    """Why a PDU of these bytes or soft bits, which have these LLRs, cannot be decoded."""
    if cause := _cause_in_range(items):
        return cause
    try:
        codec.correct_llrs(-llrs, strategy="hard")
    except (UndecodableError, ValueError):
        return "the noise is too strong, or the encoder's settings differ"
    return "the bits are inverted: invert them before the decoder, for which positive means 1"


class StreamDiagnosis:
    """Watches the input of a receiver that has not yet mended a packet."""

    def __init__(self, receiver: Receiver, is_soft: bool) -> None:
        self._receiver = receiver
        self._bits_per_item = 1 if is_soft else 8
        self._window: _Items = np.zeros(0, np.float32 if is_soft else np.uint8)
        self._bits_seen = 0
        self._cause: str | None = None

    def take(self, items: _Items) -> str | None:
        """The likely cause, if one is known after these items, which the receiver has had too."""
        self._bits_seen += len(items) * self._bits_per_item
        self._window = np.concatenate([self._window, items])
        if len(self._window) >= _WINDOW:
            self._examine_window()
        spacing, packet_bits = self._receiver.marker_spacing, 8 * self._receiver.packet_len
        if spacing and spacing != packet_bits:
            # Only the first spacing is kept, or pauses of all lengths would each be reported.
            self._cause = self._cause or (
                f"the markers are {spacing / 8:g} bytes apart, but these settings make packets of "
                f"{self._receiver.packet_len}: code, data_len and depth must be the encoder's"
            )
        if self._cause or self._receiver.unmended or self._bits_seen < _PATIENCE * packet_bits:
            return self._cause
        return (
            "there is no marker in the input so far: either nothing is being sent, or the modem "
            "does not give the encoder's bits, each once and in order"
        )

    def finish(self) -> str | None:
        """The likely cause, now that the input has ended, unless `take` has given a better one."""
        self._examine_window()
        packet_len = self._receiver.packet_len
        is_explained = self._receiver.unmended or self._bits_seen >= _PATIENCE * 8 * packet_len
        if self._cause or is_explained or not self._bits_seen:
            return self._cause
        return (
            f"the input ended at bit {self._bits_seen}, and no marker in it had a whole packet of "
            f"{packet_len} bytes behind it: code, data_len and depth must be the encoder's"
        )

    def _examine_window(self) -> None:
        # A marker is proof, but the range of the values only suggests a cause.
        self._cause = (
            _cause_in_markers(self._window) or self._cause or _cause_in_range(self._window)
        )
        self._window = self._window[-_OVERLAP:]
