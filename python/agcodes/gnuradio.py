"""Blocks for GNU Radio 3.10: an encoder and a decoder for PDUs, and a pair for byte streams.

Soft bits are one float for each bit, most significant first. As everywhere in GNU Radio, and unlike
this package's LLRs, **positive means 1**. Their scale does not matter.
"""

import dataclasses
import time
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from ._code import Code
from ._codec import Codec
from ._inputs import UndecodableError, whole_number
from ._marked import Llrs, Receiver, Sender, check_strategy, llrs_of_bytes

__all__ = ["pdu_decoder", "pdu_encoder", "stream_decoder", "stream_encoder"]

_IN, _OUT, _DROPPED = (pmt.intern(name) for name in ("in", "out", "dropped"))
_GUARD_BYTE = b"\x55"
# How often an encoder that waits for a pause looks for more input, in seconds.
_POLL = 0.002

_Ports = list[NDArray[Any]]


def _llrs_of_soft_bits(soft_bits: Any) -> Llrs:
    """A loop that has run away gives NaN, which says nothing of the bit."""
    llrs: Llrs = -np.nan_to_num(np.asarray(soft_bits, np.float32))
    return llrs


def _pdu(meta: Any, data: bytes, **entries: int) -> Any:
    meta = meta if pmt.is_dict(meta) else pmt.make_dict()
    # A length from an earlier block would be wrong from here on.
    if pmt.dict_has_key(meta, pmt.intern("packet_len")):
        entries["packet_len"] = len(data)
    for key, value in entries.items():
        meta = pmt.dict_add(meta, pmt.intern(key), pmt.from_long(value))
    return pmt.cons(meta, pmt.init_u8vector(len(data), list(data)))


def _vector(pdu: Any) -> Any:
    return pmt.cdr(pdu) if pmt.is_pair(pdu) else pmt.PMT_NIL


class _PduBlock(gr.basic_block):
    def __init__(self, name: str, codec: Codec) -> None:
        gr.basic_block.__init__(self, name=name, in_sig=None, out_sig=None)
        self._codec = codec
        self._log = gr.logger(name)
        self.message_port_register_in(_IN)
        self.message_port_register_out(_OUT)
        self.set_msg_handler(_IN, self._handle)


class pdu_encoder(_PduBlock):
    """Turns each PDU of bytes into a packet of an `agcodes.Codec`, and keeps its metadata."""

    def __init__(self, code: str | Code = "frame", depth: int = 1, checksum: bool = True) -> None:
        super().__init__("agcodes_pdu_encoder", Codec(code, depth, checksum))

    def _handle(self, pdu: Any) -> None:
        if pmt.is_u8vector(vector := _vector(pdu)):
            packet = self._codec.encode(bytes(pmt.u8vector_elements(vector)))
            self.message_port_pub(_OUT, _pdu(pmt.car(pdu), packet))
        else:
            self._log.warn("dropped a message that is no PDU of bytes")


class pdu_decoder(_PduBlock):
    """Turns each PDU of bytes, or of soft bits, back into its data.

    The metadata gains `corrected_symbols`, `corrected_bits` and `margin`. What cannot be mended
    goes to the port `dropped` as it came, and counts in the attribute of that name.
    """

    def __init__(
        self,
        code: str | Code = "frame",
        depth: int = 1,
        checksum: bool = True,
        strategy: str = "gmd",
    ) -> None:
        super().__init__("agcodes_pdu_decoder", Codec(code, depth, checksum))
        check_strategy(self._codec, strategy)
        self._strategy = strategy
        self.dropped = 0
        self.message_port_register_out(_DROPPED)

    def _handle(self, pdu: Any) -> None:
        try:
            if pmt.is_u8vector(vector := _vector(pdu)):
                data, report = self._codec.correct(bytes(pmt.u8vector_elements(vector)))
            elif pmt.is_f32vector(vector):
                llrs = _llrs_of_soft_bits(pmt.f32vector_elements(vector))
                data, report = self._codec.correct_llrs(llrs, strategy=self._strategy)
            else:
                raise ValueError("it is no PDU of bytes or of floats")
        except (UndecodableError, ValueError) as error:
            if isinstance(error, ValueError):
                self._log.warn(f"dropped a message: {error}")
            self.dropped += 1
            self.message_port_pub(_DROPPED, pdu)
        else:
            self.message_port_pub(_OUT, _pdu(pmt.car(pdu), data, **dataclasses.asdict(report)))


class _StreamBlock(gr.basic_block):
    """It keeps its own queue of output, so that a packet may be larger than the buffers."""

    def __init__(self, name: str, input_type: type) -> None:
        gr.basic_block.__init__(self, name=name, in_sig=[input_type], out_sig=[np.uint8])
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._queue = bytearray()

    def _has_work_left(self) -> bool:
        return bool(self._queue)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        # Asking for no input also keeps the block alive after its source has ended.
        return [0 if self._has_work_left() else 1] * ninputs

    def general_work(self, input_items: _Ports, output_items: _Ports) -> int:
        if not self._queue:
            self._take(input_items[0])
            self.consume(0, len(input_items[0]))
        count = min(len(self._queue), len(output_items[0]))
        output_items[0][:count] = np.frombuffer(bytes(self._queue[:count]), np.uint8)
        del self._queue[:count]
        return count


class stream_encoder(_StreamBlock):
    """Turns bytes into marked packets of `data_len` bytes each; 0 fills a block of the code.

    No byte waits longer than `flush` seconds, so a source that ends loses nothing. `guard` bytes
    come before the first packet and after a pause, for the modem to lock and to empty its filters.
    """

    def __init__(
        self,
        code: str | Code = "frame",
        data_len: int = 0,
        depth: int = 1,
        flush: float = 0.1,
        guard: int = 64,
    ) -> None:
        if not 0 <= flush < float("inf"):
            raise ValueError(f"flush must be a number of seconds, 0 or more, not {flush!r}")
        self._sender = Sender(code, data_len, depth)
        self._guard = _GUARD_BYTE * whole_number("guard", guard)
        self._delay = flush
        self._held = bytearray()
        # When the held bytes, and the guard after them, are due. None while the link is idle.
        self._deadline: float | None = None
        self._is_in_burst = False
        super().__init__("agcodes_stream_encoder", np.uint8)
        self.set_relative_rate(self._sender.packet_len, self._sender.data_len)

    def _has_work_left(self) -> bool:
        return bool(self._queue) or self._deadline is not None

    def _take(self, items: NDArray[np.uint8]) -> None:
        now, size = time.monotonic(), self._sender.data_len
        if len(items) and (not self._held or len(self._held) + len(items) >= size):
            self._deadline = now + self._delay
        self._held += items.tobytes()
        while len(self._held) >= size:
            self._send(size)
        if self._queue or self._deadline is None:
            return
        if now < self._deadline:
            time.sleep(0 if len(items) else min(_POLL, self._deadline - now))
            return
        if self._held:
            self._send(size)
        self._queue += self._guard
        self._deadline, self._is_in_burst = None, False

    def _send(self, size: int) -> None:
        self._queue += b"" if self._is_in_burst else self._guard
        self._queue += self._sender.packet(bytes(self._held[:size]))
        self._is_in_burst = True
        del self._held[:size]


class stream_decoder(_StreamBlock):
    """Finds marked packets in bytes, or with `soft` in soft bits, and gives their data.

    They may start at any bit, and be inverted. Each packet's first byte has the tags `packet_len`,
    `corrected_symbols`, `corrected_bits`, `margin` and `lost_packets`. The last counts those that
    are missing just before it.
    """

    def __init__(
        self,
        code: str | Code = "frame",
        data_len: int = 0,
        depth: int = 1,
        soft: bool = False,
        strategy: str = "gmd",
    ) -> None:
        self._receiver = Receiver(code, data_len, depth, strategy if soft else "hard")
        self._to_llrs = _llrs_of_soft_bits if soft else llrs_of_bytes
        self._lost = 0
        self._has_warned = False
        super().__init__("agcodes_stream_decoder", np.float32 if soft else np.uint8)
        items = self._receiver.packet_len * (8 if soft else 1)
        self.set_relative_rate(self._receiver.data_len, items)

    @property
    def dropped(self) -> int:
        """The packets lost so far, as far as their numbers or their markers show."""
        return self._lost + self._receiver.unmended

    def _take(self, items: NDArray[Any]) -> None:
        for packet in self._receiver.take(self._to_llrs(items)):
            tags = dataclasses.asdict(packet.report)
            tags |= {"packet_len": len(packet.data), "lost_packets": packet.lost_before}
            offset = self.nitems_written(0) + len(self._queue)
            for key, value in tags.items():
                self.add_item_tag(0, offset, pmt.intern(key), pmt.from_long(value))
            self._lost += packet.lost_before
            self._queue += packet.data
        if self.dropped and not self._has_warned:
            self._has_warned = True
            gr.logger("agcodes_stream_decoder").warn(
                "packets are being lost: the noise is too strong, or the encoder's settings differ"
            )
