"""Blocks for GNU Radio 3.10: an encoder and a decoder for PDUs, and a pair for byte streams.

Soft bits are one float for each bit, most significant first. As everywhere in GNU Radio, and unlike
this package's LLRs, **positive means 1**. Their scale does not matter.
"""

import dataclasses
import time
from collections import deque
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from ._code import Code
from ._codec import Codec
from ._diagnosis import StreamDiagnosis, cause_of_dropped_pdu
from ._inputs import UndecodableError, whole_number
from ._marked import DATA_START, Llrs, Received, Receiver, Sender, check_strategy, llrs_of_bytes
from ._pacing import Pacer

__all__ = ["pdu_decoder", "pdu_encoder", "stream_decoder", "stream_encoder"]

_IN, _OUT, _DROPPED = (pmt.intern(name) for name in ("in", "out", "dropped"))
# How often an encoder that waits for a pause looks for more input, in seconds.
_POLL = 0.002
# Finding out why a PDU was dropped costs a second decoding, so it is done only for this many.
_DIAGNOSED_PDUS = 16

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


class _Warnings:
    """Logs each warning the first time only, since a fault of the link recurs with every packet."""

    def __init__(self, block_name: str) -> None:
        self._log = gr.logger(block_name)
        self._given: set[str] = set()

    def give(self, warning: str) -> None:
        if warning not in self._given:
            self._given.add(warning)
            self._log.warn(warning)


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
    goes to the port `dropped` as it came, and counts in the attribute of that name. The likely
    cause is logged.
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
        self._warnings = _Warnings("agcodes_pdu_decoder")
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
            if self.dropped < _DIAGNOSED_PDUS:
                self._diagnose(vector)
            self.dropped += 1
            self.message_port_pub(_DROPPED, pdu)
        else:
            self.message_port_pub(_OUT, _pdu(pmt.car(pdu), data, **dataclasses.asdict(report)))

    def _diagnose(self, vector: Any) -> None:
        items: NDArray[Any]
        if pmt.is_u8vector(vector):
            items = np.array(pmt.u8vector_elements(vector), np.uint8)
            llrs = llrs_of_bytes(items)
        elif pmt.is_f32vector(vector):
            items = np.array(pmt.f32vector_elements(vector), np.float32)
            llrs = _llrs_of_soft_bits(items)
        else:
            return
        cause = cause_of_dropped_pdu(self._codec, items, llrs)
        self._warnings.give(f"PDUs are being dropped: {cause}")


@dataclasses.dataclass(frozen=True)
class _Tag:
    # The offset counts all the items that the block has taken. GNU Radio's restarts with the graph.
    offset: int
    key: str
    value: Any
    source: Any

    @property
    def is_carried(self) -> bool:
        """A length, or an order to a transmitter such as `tx_eob`, is wrong after coding."""
        return self.key != "packet_len" and not self.key.startswith("tx_")


class _StreamBlock(gr.basic_block):
    """It keeps its own queue of output, so that a packet may be larger than the buffers."""

    def __init__(self, name: str, input_type: type) -> None:
        gr.basic_block.__init__(self, name=name, in_sig=[input_type], out_sig=[np.uint8])
        # The scheduler would place tags by the mean rate, so the blocks place them themselves.
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._queue = bytearray()
        self._items_taken = 0
        self._waiting_tags: deque[_Tag] = deque()

    def _has_work_left(self) -> bool:
        return bool(self._queue)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        # Asking for no input also keeps the block alive after its source has ended.
        return [0 if self._has_work_left() else 1] * ninputs

    def general_work(self, input_items: _Ports, output_items: _Ports) -> int:
        if not self._queue:
            self._collect_tags(len(input_items[0]))
            self._take(input_items[0])
            self.consume(0, len(input_items[0]))
        count = min(len(self._queue), len(output_items[0]))
        output_items[0][:count] = np.frombuffer(bytes(self._queue[:count]), np.uint8)
        del self._queue[:count]
        return count

    def _collect_tags(self, item_count: int) -> None:
        shift = self._items_taken - self.nitems_read(0)
        for found in sorted(self.get_tags_in_window(0, 0, item_count), key=lambda tag: tag.offset):
            tag = _Tag(found.offset + shift, str(found.key), found.value, found.srcid)
            if tag.is_carried:
                self._waiting_tags.append(tag)
        self._items_taken += item_count

    def _pop_tags_before(self, input_offset: int) -> list[_Tag]:
        tags = []
        while self._waiting_tags and self._waiting_tags[0].offset < input_offset:
            tags.append(self._waiting_tags.popleft())
        return tags

    def _tag_next_output(self, index: int, key: str, value: Any, source: Any = pmt.PMT_F) -> None:
        """Tags a byte of what joins the queue next."""
        offset = self.nitems_written(0) + len(self._queue) + index
        self.add_item_tag(0, offset, pmt.intern(key), value, source)


class stream_encoder(_StreamBlock):
    """Turns bytes into marked packets of `data_len` bytes each; 0 fills a block of the code.

    A packet waits for input for at most `flush` seconds, so a source that ends loses nothing.
    `guard` bytes come before the first packet and after a pause, for the modem to lock and to empty
    its filters. Tags other than `packet_len` and `tx_*` stay with their bytes.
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
        sender = Sender(code, data_len, depth)
        self._pacer = Pacer(sender, flush, whole_number("guard", guard))
        self._bytes_sent = 0
        super().__init__("agcodes_stream_encoder", np.uint8)
        self.set_relative_rate(sender.packet_len, sender.data_len)

    def _has_work_left(self) -> bool:
        return bool(self._queue) or self._pacer.is_waiting

    def _take(self, items: NDArray[np.uint8]) -> None:
        for piece in self._pacer.take(items.tobytes(), time.monotonic()):
            for tag in self._pop_tags_before(self._bytes_sent + piece.data_len):
                index = DATA_START + tag.offset - self._bytes_sent
                self._tag_next_output(index, tag.key, tag.value, tag.source)
            self._bytes_sent += piece.data_len
            self._queue += piece.content
        if not self._queue and not len(items):
            time.sleep(_POLL)


class stream_decoder(_StreamBlock):
    """Finds marked packets in bytes, or with `soft` in soft bits, and gives their data.

    They may start at any bit, and be inverted. Each packet's first byte has the tags `packet_len`,
    `corrected_symbols`, `corrected_bits`, `margin` and `lost_packets`. The last counts those that
    are missing just before it. Other tags of the input stay with their bytes, except `tx_*`.

    Input that gives no packets is logged, with the likely cause.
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
        self._bits_per_item = 1 if soft else 8
        self._lost = 0
        self._warnings = _Warnings("agcodes_stream_decoder")
        # None once a packet has been mended, which shows that the flowgraph is right.
        self._diagnosis: StreamDiagnosis | None = StreamDiagnosis(self._receiver, soft)
        # For each key, the latest tag that has come since the latest packet.
        self._stray_tags: dict[str, _Tag] = {}
        super().__init__("agcodes_stream_decoder", np.float32 if soft else np.uint8)
        items = 8 * self._receiver.packet_len // self._bits_per_item
        self.set_relative_rate(self._receiver.data_len, items)

    @property
    def dropped(self) -> int:
        """The packets lost so far, as far as their numbers or their markers show."""
        return self._lost + self._receiver.unmended

    def stop(self) -> bool:
        """GNU Radio calls this when the flowgraph ends."""
        if self._diagnosis and (cause := self._diagnosis.finish()):
            self._warnings.give(f"no packet has been received: {cause}")
        return True

    def _take(self, items: NDArray[Any]) -> None:
        for packet in self._receiver.take(self._to_llrs(items)):
            self._tag_packet(packet)
            self._lost += packet.lost_before
            self._queue += packet.data
            self._diagnosis = None
        self._set_aside_tags_before(self._receiver.bits_passed)
        if self._diagnosis and (cause := self._diagnosis.take(items)):
            self._warnings.give(f"no packet has been received: {cause}")
        if self.dropped:
            self._warnings.give(
                "packets are being lost: the noise is too strong, or the encoder's settings differ"
            )

    def _set_aside_tags_before(self, bit: int) -> None:
        for tag in self._pop_tags_before(bit // self._bits_per_item):
            self._stray_tags[tag.key] = tag

    def _tag_packet(self, packet: Received) -> None:
        report = dataclasses.asdict(packet.report)
        report |= {"packet_len": len(packet.data), "lost_packets": packet.lost_before}
        for key, value in report.items():
            self._tag_next_output(0, key, pmt.from_long(value))

        self._set_aside_tags_before(packet.start)
        end = packet.start + 8 * self._receiver.packet_len
        own = self._pop_tags_before(end // self._bits_per_item)
        own_keys = {tag.key for tag in own}
        strays = [tag for key, tag in self._stray_tags.items() if key not in own_keys]
        self._stray_tags.clear()
        for tag in strays + own:
            if tag.key not in report:
                byte = (tag.offset * self._bits_per_item - packet.start) // 8 - DATA_START
                index = max(0, min(byte, len(packet.data) - 1))
                self._tag_next_output(index, tag.key, tag.value, tag.source)
