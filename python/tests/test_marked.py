"""Soft packets, and the marked packets of the GNU Radio stream blocks."""

import random

import numpy as np
import pytest

import agcodes
from agcodes._diagnosis import StreamDiagnosis, cause_of_dropped_pdu
from agcodes._marked import Receiver, Sender, llrs_of_bytes
from agcodes._pacing import Pacer

MESSAGES = [random.Random(seed).randbytes(40) for seed in range(6)]


def sent():
    sender = Sender("short", 40, 1)
    return [llrs_of_bytes(sender.packet(message)) for message in MESSAGES]


def received(parts, chunk=333):
    receiver, llrs = Receiver("short", 40, 1, "gmd"), np.concatenate(parts).astype(np.float32)
    chunks = [llrs[at : at + chunk] for at in range(0, len(llrs), chunk)]
    return [packet for part in chunks for packet in receiver.take(part)]


def test_weak_bits_are_mended_past_the_radius():
    codec = agcodes.Codec("short", checksum=True)
    llrs = llrs_of_bytes(codec.encode(bytes(100)))
    llrs[::50] *= -0.1
    data, report = codec.correct_llrs(llrs.tolist())
    assert (data, report.corrected_bits, report.margin) == (bytes(100), 23, 0)
    with pytest.raises(agcodes.UndecodableError):
        codec.correct_llrs(llrs, strategy="hard")
    with pytest.raises(ValueError, match="one packet"):
        codec.correct_llrs([llrs, llrs])


def test_the_format_is_pinned():
    sender = Sender("short", 5, 1)
    sender.packet(b"first")
    packet = sender.packet(b"ab")
    # The start of CCSDS's pseudo-random sequence.
    whitening = bytes.fromhex("ff480ec09a0d70bc8e2c93ada7b746ce5a977dcc32a2bf3e0a10f18894cd")
    plain = agcodes.Codec("short", checksum=True).encode(b"\0\1\0\2ab\0\0\0")
    whitened = bytes(a ^ b for a, b in zip(plain, whitening, strict=False))
    assert packet[:38] == bytes.fromhex("034776c7272895b0") + whitened and len(packet) == 57
    sizes = [Sender(code, 0, depth).data_len for code, depth in [("frame", 1), ("short", 4)]]
    assert sizes + [Sender("hermitian:q=4,k=32", 0, 1).data_len] == [1076, 884, 196]


@pytest.mark.parametrize("chunk", [1, 333, 10**6])
def test_packets_are_found_at_any_bit_and_in_either_polarity(chunk):
    a, b, c, d, e, f = sent()
    noise = np.random.default_rng(1).normal(size=2001)
    found = received([noise, a, b[:-3], c, noise[:5], -d, -e, noise, f], chunk)
    assert [packet.data for packet in found] == MESSAGES
    assert [packet.start for packet in found[:3]] == [2001, 2001 + len(a), 2001 + 2 * len(a) - 3]


def test_a_ruined_packet_is_counted_and_a_ruined_marker_is_not_needed():
    packets = sent()
    packets[1][100:] = packets[2][:64] = packets[4][:64] = 1
    found = received(packets)
    assert [packet.data for packet in found] == MESSAGES[:1] + MESSAGES[2:]
    assert [packet.lost_before for packet in found] == [0, 1, 0, 0, 0]


def test_noise_and_silence_give_nothing():
    assert received([np.random.default_rng(2).normal(size=20_000), np.zeros(5000)]) == []


def test_losses_are_counted_from_the_first_packet_and_across_a_restart():
    first, again = sent(), sent()
    first[0][100:] = 1
    found = received([*first, *again[:2], again[1], again[4]])
    assert [packet.lost_before for packet in found] == [1, 0, 0, 0, 0, 0, 0, 0, 2]


def paced(looks, flush=0.1):
    """The time and the bytes of data of each piece, for an encoder that finds `count` bytes at `now`."""
    pacer = Pacer(Sender("short", 20_000, 1), flush, 64)
    return [
        (now, piece.data_len) for now, count in looks for piece in pacer.take(bytes(count), now)
    ]


@pytest.mark.parametrize("flush", [0, 0.1])
def test_packets_are_full_while_input_waits(flush):
    # Each look comes long after the last, and every other one before the source has refilled.
    looks = [(now, 0 if now % 2 else 4095) for now in range(30)]
    assert [count for _, count in paced(looks, flush)] == [0, 20_000, 20_000, 20_000]


def test_the_time_that_a_slow_link_takes_is_no_pause():
    looks = [(0, 20_100), (60, 0), (60.05, 10), (60.09, 0), (60.11, 0), (60.12, 0), (99, 0)]
    assert paced(looks) == [(0, 0), (0, 20_000), (60.12, 110), (60.12, 0)]


def test_a_trickle_that_never_pauses_is_flushed_on_time():
    pieces = paced([(now, 1) for now in range(24)], flush=10)
    assert pieces == [(11, 0), (11, 12), (11, 0), (23, 0), (23, 12), (23, 0)]


def test_a_pause_after_a_full_packet_sends_only_the_guard():
    looks = [(0, 20_000), (1, 0), (2, 0), (3, 0), (4, 0), (5, 0)]
    assert paced(looks) == [(0, 0), (0, 20_000), (3, 0)]


def diagnosed(items, data_len=40):
    """The causes given for these bytes or soft bits, which hold no packet that can be mended."""
    receiver, is_soft = Receiver("short", data_len, 1, "hard"), items.dtype != np.uint8
    diagnosis, causes = StreamDiagnosis(receiver, is_soft), []
    for part in np.array_split(items, 7):
        assert not list(receiver.take(-part if is_soft else llrs_of_bytes(part)))
        causes.append(diagnosis.take(part))
    return [cause for cause in dict.fromkeys([*causes, diagnosis.finish()]) if cause]


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda bits: bits, "unpacked bits"),
        (lambda bits: bits * 255, "unpacked bits"),
        (lambda bits: bits + ord("0"), "unpacked bits"),
        (lambda bits: 2 * bits[:-1:2] + bits[1::2], "unpacked bits"),
        (lambda bits: bits.astype(np.float32), "one sign"),
        (lambda bits: np.packbits(bits).astype(np.float32), "one sign"),
        (lambda bits: np.packbits(bits, bitorder="little"), "reverse order"),
        (lambda bits: 2.0 * bits[3:].reshape(-1, 8)[:, ::-1].ravel()[5:] - 1, "reverse order"),
        (lambda bits: np.packbits(np.bitwise_xor.accumulate(bits)), "differential"),
        (lambda bits: 1 - 2.0 * (bits[1:] ^ bits[:-1]), "differential"),
        (lambda bits: np.packbits(bits.repeat(4)), "each once and in order"),
        (lambda bits: np.packbits(bits[:500]), "ended at bit 504"),
    ],
)
def test_a_mistake_in_the_flowgraph_is_named(mistake, cause):
    bits = (np.concatenate([np.ones(3), *sent()]) < 0).astype(np.uint8)
    assert cause in diagnosed(mistake(bits))[-1]


def test_other_settings_are_told_from_noise():
    packets = sent()
    (cause,) = diagnosed(-np.concatenate(packets), data_len=50)
    assert "92 bytes apart, but these settings make packets of 102" in cause
    for packet in packets:
        packet[100:] = 1
    assert diagnosed(-np.concatenate(packets)) == []


def test_an_idle_line_is_not_taken_for_a_mistake():
    noise = np.random.default_rng(3).normal(size=20_000)
    for items in (noise, np.packbits(noise > 0), np.zeros(9000, np.uint8), np.ones(20_000)):
        (cause,) = diagnosed(items)
        assert "nothing is being sent" in cause
    assert diagnosed(np.zeros(0, np.uint8)) == []


def test_the_cause_of_a_dropped_pdu_is_named():
    codec = agcodes.Codec("short", checksum=True)
    packet = np.frombuffer(codec.encode(MESSAGES[0]), np.uint8)
    for items, cause in [
        (np.unpackbits(packet), "unpacked bits"),
        (~packet, "inverted"),
        (packet[::-1], "noise"),
        (packet[:3], "settings differ"),
    ]:
        assert cause in cause_of_dropped_pdu(codec, items, llrs_of_bytes(items))
