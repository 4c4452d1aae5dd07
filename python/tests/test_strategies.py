"""`correct` with every strategy and every kind of input, for words and for packets."""

import pickle

import numpy as np
import pytest

import agcodes

CODE = agcodes.Code("hermitian:q=4,k=32")
MESSAGES = np.random.default_rng(1).integers(0, 16, (3, 32))
SENT = CODE.encode(MESSAGES)
STRATEGIES = ["hard", "fill", "bursts", "list:errors=3", "gmd", "chase:trials=8", "osd:order=1"]


def llrs_of(symbols, bits):
    unpacked = np.asarray(symbols)[..., None] >> np.arange(bits)[::-1] & 1
    return (1.0 - 2 * unpacked).reshape(*np.shape(symbols)[:-1], -1)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_takes_every_input(strategy):
    received, reliabilities, llrs = SENT.copy(), np.ones(SENT.shape), llrs_of(SENT, 4)
    received[:, 5] ^= 9
    reliabilities[:, 5] = 0
    for word, arguments in [
        (received, {"erasures": [5]}),
        (received, {"reliabilities": reliabilities}),
        (received, {"reliabilities": np.ones(SENT.shape), "erasures": [5]}),
        (received, {"reliabilities": reliabilities, "runners_up": SENT}),
        (llrs, {"llrs": True, "erasures": [5]}),
    ]:
        result = CODE.correct(word, strategy=strategy, **arguments)
        assert result.proven.all() and np.array_equal(result.codeword, SENT), arguments
        assert result.refusal.tolist() == [""] * 3
        assert np.array_equal(CODE.decode(word, strategy=strategy, **arguments), MESSAGES)
        lists = CODE.candidates(word, strategy=strategy, **arguments)
        assert np.array_equal([found[0].codeword for found in lists], SENT)


def test_each_word_has_its_own_refusal():
    erased = np.zeros(SENT.shape, bool)
    erased[0, :33] = erased[1:, 0] = True
    received = SENT.copy()
    received[1, 1] ^= 1
    result = CODE.correct(received, erased, strategy="fill")
    assert result.refusal.tolist() == ["undetermined", "contradicted", ""]
    with pytest.raises(agcodes.UndecodableError, match="2 of 3.*row 0.*its 33 erasures") as caught:
        CODE.decode(received, erased, strategy="fill")
    assert caught.value.failed == [0, 1]

    line, tied = agcodes.Code("line:q=8,k=1"), [2, 2, 2, 2, 5, 5, 5, 5]
    assert line.correct(tied, strategy="list:errors=4").refusal == "tie"
    assert [bool(found.proven) for found in line.list_decode(tied, 4)] == [False, False]


@pytest.mark.parametrize(
    ("arguments", "error", "part"),
    [
        ({"strategy": "guess"}, ValueError, "list:errors=T"),
        ({"runners_up": SENT}, ValueError, "need reliabilities"),
        ({"reliabilities": np.ones(SENT.shape), "runners_up": SENT[0]}, ValueError, "shape"),
        ({"reliabilities": np.ones(SENT.shape), "llrs": True}, ValueError, "not both"),
        ({"llrs": llrs_of(SENT, 4)}, TypeError, "llrs=True"),
    ],
)
def test_misuse_is_named(arguments, error, part):
    with pytest.raises(error, match=part):
        CODE.correct(SENT, **arguments)


def test_packets_take_strategies_and_soft_input():
    codec, data = agcodes.Codec("short"), bytes(range(200))
    packet = np.frombuffer(codec.encode(data), np.uint8)
    burst = packet.copy()
    burst[10:34] ^= np.random.default_rng(2).integers(1, 256, 24, np.uint8)
    with pytest.raises(agcodes.UndecodableError):
        codec.decode(burst)
    assert codec.decode(burst, strategy="bursts") == data

    reliabilities = np.where(burst == packet, 1, 0.1)
    assert codec.decode(burst, strategy="gmd", reliabilities=reliabilities) == data
    llrs = llrs_of(burst, 8)
    found, report = codec.correct(llrs, range(10, 34), strategy="fill", llrs=True)
    assert (found, report.margin) == (data, 0)
    with pytest.raises(ValueError, match="shape"):
        codec.decode(burst, strategy="gmd", reliabilities=reliabilities[1:])


def test_a_result_pickled_without_refusals_still_opens():
    received = SENT.copy()
    received[1, :40] ^= np.arange(40, dtype=received.dtype) ** 2 % 15 + 1
    result = CODE.correct(received)
    # The second release kept the class in `_code`, and stored None for a hard decoder's certainty.
    del result.__dict__["_refusals"]
    result.__dict__["_proven"] = None
    stored = pickle.dumps(result, protocol=0).replace(b"agcodes._corrected", b"agcodes._code")
    opened = pickle.loads(stored)
    assert opened.proven.tolist() == [True, False, True]
    assert opened.refusal.tolist() == ["", "unknown", ""]
