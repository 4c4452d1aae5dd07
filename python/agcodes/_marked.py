"""Marked packets: a byte stream that a receiver can pick out of a modem's bits.

    marker (8 bytes), then whitened:  checked packet of [number (2) | length (2) | data | zeros]

All packets of a link have one size. The marker shows where one starts, at any bit, and whether the
modem has inverted the bits. Whitening keeps long runs of one bit away from its clock recovery. Both
are CCSDS's: the 64-bit sync marker, and the pseudo-randomizer of x^8 + x^7 + x^5 + x^3 + 1.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._code import Code
from ._codec import Codec, Report
from ._inputs import UndecodableError

MARKER = bytes.fromhex("034776c7272895b0")
_HEAD = struct.Struct(">HH")
# The code is systematic, so a packet has its data, whitened, from this byte on.
DATA_START = len(MARKER) + _HEAD.size
_CHECKSUM = 8
_NUMBERS = 1 << 16
# Noise comes this close to the marker, or to its inverse, at one bit in two million.
_MOST_WRONG_BITS = 12

Llrs = NDArray[np.float32]


def llrs_of_bytes(data: bytes | NDArray[np.uint8]) -> Llrs:
    """1 for each bit that is 0, and -1 for each that is 1."""
    return 1 - 2 * np.unpackbits(np.frombuffer(bytes(data), np.uint8)).astype(np.float32)


_MARKER_SIGNS = llrs_of_bytes(MARKER)


def _whitening(length: int) -> NDArray[np.uint8]:
    bits = [1] * 8
    while len(bits) < 8 * 255:
        bits.append(bits[-1] ^ bits[-3] ^ bits[-5] ^ bits[-8])
    return np.resize(np.packbits(bits), length)


class _Format:
    """What both ends must agree on."""

    def __init__(self, code: str | Code, data_len: int, depth: int) -> None:
        self._codec = Codec(code, depth, checksum=True)
        block = self._codec.code.k * (self._codec.code.field.bit_length() - 1) // 8
        # Whole blocks, and enough of them that a small code's packet is not mostly overhead.
        blocks = max(depth, -(-200 // max(block, 1)))
        self.data_len = data_len or min(blocks * max(block, 1) - _HEAD.size - _CHECKSUM, 0xFFFF)
        if not 1 <= self.data_len <= 0xFFFF:
            raise ValueError(f"data_len must be from 1 to 65535, or 0 for a block, not {data_len}")
        self._whitening = _whitening(self._codec.encoded_len(_HEAD.size + self.data_len))
        self.packet_len = len(MARKER) + len(self._whitening)


class Sender(_Format):
    """Turns up to `data_len` bytes at a time into marked packets."""

    _number = 0

    def packet(self, data: bytes) -> bytes:
        content = _HEAD.pack(self._number, len(data)) + data.ljust(self.data_len, b"\0")
        self._number = (self._number + 1) % _NUMBERS
        packet = np.frombuffer(self._codec.encode(content), np.uint8)
        return MARKER + (packet ^ self._whitening).tobytes()


@dataclass(frozen=True)
class Received:
    """One packet's data."""

    data: bytes
    report: Report
    lost_before: int
    """How many packets are missing since the one before."""
    start: int
    """The bit of the whole input at which the marker starts."""


class Receiver(_Format):
    """Finds marked packets in a run of LLRs.

    It tries every place that looks like a marker, and also each place where the packets so far lead
    it to expect one, since a burst may have taken the marker alone. The checksum judges them.
    """

    def __init__(self, code: str | Code, data_len: int, depth: int, strategy: str) -> None:
        super().__init__(code, data_len, depth)
        check_strategy(self._codec, strategy)
        self._strategy = strategy
        self._whitening_signs = llrs_of_bytes(self._whitening)
        # The input from the first place that has not been ruled out. `_expected` counts from there.
        self._llrs: Llrs = np.zeros(0, np.float32)
        self._expected = 0
        self.bits_passed = 0
        """How many bits of the input are done with. No later packet starts among them."""
        self._polarity = 1
        self._has_packet = False
        self._next_number = 0
        self.unmended = 0
        """The markers since the latest packet that had nothing decodable behind them."""
        self.marker_spacing = 0
        """The bits from one marker to the next, once three in a row have been evenly spaced."""
        self._latest_markers: list[int] = []

    def take(self, llrs: Llrs) -> Iterator[Received]:
        """The packets that these LLRs complete."""
        self._llrs = np.concatenate([self._llrs, llrs])
        bits = 8 * self.packet_len
        while len(self._llrs) >= bits:
            # Only a place with a whole packet behind it is of use yet.
            last = min(self._expected, len(self._llrs) - bits)
            signs = np.sign(self._llrs[: last + len(_MARKER_SIGNS)])
            scores = np.correlate(signs, _MARKER_SIGNS)
            markers = np.flatnonzero(np.abs(scores) >= len(_MARKER_SIGNS) - 2 * _MOST_WRONG_BITS)
            start = int(markers[0]) if len(markers) else last
            polarity = int(np.sign(scores[start])) if len(markers) else self._polarity
            if len(markers):
                self._note_marker(self.bits_passed + start)
            is_tried = len(markers) > 0 or start == self._expected
            received = self._decode(start, polarity) if is_tried else None
            self.unmended = self.unmended + (len(markers) > 0) if received is None else 0
            if received is not None or start == self._expected:
                self._expected = start + bits
            # A packet that was mended may have lost bits, but not more than its parity.
            done = start + (1 if received is None else 8 * self.data_len)
            self._llrs, self._expected = self._llrs[done:], self._expected - done
            self.bits_passed += done
            if received is not None:
                self._polarity = polarity
                yield received

    def _note_marker(self, start: int) -> None:
        self._latest_markers = [*self._latest_markers[-2:], start]
        match self._latest_markers:
            case [first, second, third] if second - first == third - second:
                self.marker_spacing = third - second

    def _decode(self, start: int, polarity: int) -> Received | None:
        llrs = self._llrs[start + len(_MARKER_SIGNS) : start + 8 * self.packet_len]
        llrs = llrs * self._whitening_signs * np.float32(polarity)
        try:
            content, report = self._codec.correct_llrs(llrs, strategy=self._strategy)
        except UndecodableError:
            return None
        number, length = _HEAD.unpack_from(content)
        skipped = (number - self._next_number) % _NUMBERS
        # Numbers that go back are a sender that has started again, or a repeated packet.
        is_in_order = self._has_packet and number > 0 and skipped < _NUMBERS // 2
        self._next_number, self._has_packet = number + 1, True
        lost = skipped if is_in_order else self.unmended
        return Received(content[_HEAD.size :][:length], report, lost, self.bits_passed + start)


def check_strategy(codec: Codec, strategy: str) -> None:
    """Raises ValueError now, and not at the first packet, if the strategy does not suit the code."""
    codec.correct_llrs(llrs_of_bytes(codec.encode(b"\0")), strategy=strategy)
