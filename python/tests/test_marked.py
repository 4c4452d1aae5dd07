"""Soft packets, and the marked packets of the GNU Radio stream blocks."""

import random

import numpy as np
import pytest

import agcodes
from agcodes._marked import Receiver, Sender, llrs_of_bytes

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
