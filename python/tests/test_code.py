import doctest
import multiprocessing
import pickle
import re
import runpy
from pathlib import Path

import galois
import numpy as np
import pytest

import agcodes

ROOT = Path(__file__).parents[2]
SMALL = agcodes.Code("hermitian:q=2,G=3Q")
RECEIVED = [0, 0, 2, 1, 1, 0, 0, 1]


def damaged(code, count, errors, seed=1):
    rng = np.random.default_rng(seed)
    messages = rng.integers(0, code.field, (count, code.k))
    words = code.encode(messages).astype(np.int64)
    for word in words:
        positions = rng.choice(code.n, errors, replace=False)
        word[positions] = (word[positions] + rng.integers(1, code.field, errors)) % code.field
    return messages, words


@pytest.mark.parametrize(
    "name", ["hermitian:q=4,k=32", "hermitian:q=3,G=2P+11Q", "line:q=512,k=500"]
)
@pytest.mark.parametrize("decoder", ["fast", "matrix"])
def test_batches_of_any_layout_round_trip_and_stay_unchanged(name, decoder):
    code = agcodes.Code(name)
    messages, words = damaged(code, 40, code.radius)
    strided = np.repeat(words, 2, axis=1)[:, ::2]
    for batch in [words, np.asfortranarray(words), strided, words.astype(">u2"), words.tolist()]:
        before = np.array(batch)
        assert np.array_equal(code.decode(batch, decoder=decoder), messages)
        assert np.array_equal(batch, before)
    assert code.decode(np.empty((0, code.n), np.uint8)).shape == (0, code.k)


@pytest.mark.parametrize(
    "kind", [list, tuple, bytes, bytearray, np.array, lambda w: memoryview(bytes(w))]
)
def test_the_worked_example_in_every_container(kind):
    assert SMALL.encode(kind([1, 1, 1]), encoding="evaluation").tolist() == [1, 0, 2, 3, 1, 0, 0, 1]
    assert SMALL.decode(kind(RECEIVED), encoding="evaluation").tolist() == [1, 1, 1]


def test_a_batch_reports_each_word():
    hopeless = [1, 1, 1, 0, 0, 0, 0, 2]
    result = SMALL.correct([RECEIVED, hopeless])
    assert (result.ok.tolist(), result.corrected.tolist()) == ([True, False], [2, -1])
    assert result.error.tolist() == [[1, 0, 0, 2, 0, 0, 0, 0], [0] * 8]
    assert result.codeword[1].tolist() == hopeless
    with pytest.raises(agcodes.UndecodableError, match="1 of 2") as caught:
        SMALL.decode([RECEIVED, hopeless])
    assert pickle.loads(pickle.dumps(caught.value)).failed == [1]


def test_erasures_as_positions_flags_or_masks():
    word = np.array([-1, 99, 0, 0, 1, 0, 0, 1])
    flags = np.arange(8) < 4
    for erasures in [[3, 0, 1, 2, 2], {0, 1, 2, 3}, range(4), flags]:
        assert SMALL.decode(word, erasures).tolist() == [1, 0, 2]
        assert SMALL.decode([word, word], erasures).tolist() == [[1, 0, 2]] * 2
    assert SMALL.decode(np.ma.array(word, mask=flags)).tolist() == [1, 0, 2]
    assert SMALL.decode(RECEIVED, []).tolist() == [1, 0, 2]


def test_soft_input_corrects_past_the_radius():
    code = agcodes.Code("hermitian:q=4,k=32")
    messages, words = damaged(code, 5, 18)
    sent = code.encode(messages)
    reliabilities = np.where(words == sent, 5.0, 0.1)
    assert not code.correct(words).ok.any()
    assert np.array_equal(code.correct_soft(words, reliabilities).message, messages)
    bits = words[..., None] >> np.arange(4)[::-1] & 1
    result = code.correct_llrs(((1 - 2 * bits) * reliabilities[..., None]).reshape(5, -1))
    assert np.array_equal(result.message, messages)
    assert np.array_equal(result.error, words ^ sent)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: SMALL.encode([1, 1, 4]), ValueError, "symbol 4 at index .2."),
        (lambda: SMALL.encode([1, 1, 257]), ValueError, "symbol 257"),
        (lambda: SMALL.encode(np.array([1, -1, 1], np.int8)), ValueError, "symbol -1"),
        (lambda: SMALL.encode([1, 1, 2**70]), ValueError, "not in GF.4."),
        (lambda: SMALL.encode([1.0, 1.0, 1.0]), TypeError, "float64"),
        (lambda: SMALL.encode("111"), TypeError, "integers"),
        (lambda: SMALL.encode([1, 1]), ValueError, "needs 3 symbols"),
        (lambda: SMALL.encode([[[1, 1, 1]]]), ValueError, "shape"),
        (lambda: SMALL.encode([1, 1, 1], encoding="other"), ValueError, "'other'"),
        (lambda: SMALL.decode(RECEIVED, [8]), ValueError, "position 8"),
        (lambda: SMALL.decode(RECEIVED, [-1]), ValueError, "position -1"),
        (lambda: SMALL.decode(RECEIVED, [True]), ValueError, "booleans of shape"),
        (lambda: SMALL.correct_soft(RECEIVED, [np.nan] * 8), ValueError, "NaN"),
        (lambda: SMALL.correct_llrs([1.0] * 8), ValueError, "needs 16 values"),
        (lambda: agcodes.Code("hermitian:q=6,k=1"), ValueError, "prime power"),
        (lambda: agcodes.semigroup([4, 6]), ValueError, "common divisor 2"),
        (lambda: agcodes.Codec().encode(5), TypeError, "bytes"),
        (lambda: agcodes.Codec().encode(np.array([1, 2], np.int64)), TypeError, "8 bytes"),
        (lambda: agcodes.Codec("fram"), ValueError, "frame"),
        (lambda: SMALL.decode(RECEIVED, [0, 0, 1, 1, 0, 0, 0, 0]), ValueError, "mask"),
    ],
)
def test_bad_input_raises_and_never_wraps(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("name", ["hermitian:q=4,G=-3P+40Q", "hermitian:q=3,k=12"])
def test_galois_arrays_go_in_and_agree(name):
    code = agcodes.Code(name)
    field = galois.GF(code.field, compile="python-calculate")
    generator, checks = field(code.generator_matrix()), field(code.parity_check_matrix())
    assert not (generator @ checks.T).any()
    message = field.Random(code.k, seed=1)
    word = message @ generator
    assert np.array_equal(code.encode(message, encoding="evaluation"), word)
    word[: code.radius] += field(1)
    assert np.array_equal(code.decode(word, encoding="evaluation"), message)


def test_a_galois_array_over_another_polynomial_is_refused():
    other = galois.GF(16, irreducible_poly="x^4 + x^3 + 1", compile="python-calculate")
    with pytest.raises(ValueError, match="Conway"):
        agcodes.Code("hermitian:q=4,k=2").encode(other([1, 2]))


def test_the_mathematics_matches_the_papers():
    rounds = SMALL.trace(RECEIVED)["rounds"]
    assert [(r["unknown"], r["result"]) for r in rounds] == [(6, 2), (7, 1), (8, 1)]
    assert (SMALL.basis(), SMALL.points()[2], SMALL.distance) == (["1", "x", "y"], (1, 2), 5)
    bounds = agcodes.Code("suzuki:q=8,G=P+27Q,dual").bounds()
    assert (bounds["goppa"], bounds["floor"], bounds["beelen"]) == (2, 4, 7)
    assert agcodes.semigroup([8, 10, 12, 13])["genus"] == 14
    assert agcodes.semigroup(gaps=[1, 2, 4])["minimal_generators"] == [3, 5, 7]


def test_packets_survive_damage_and_pickling():
    codec = pickle.loads(pickle.dumps(agcodes.Codec("frame")))
    packet = bytearray(codec.encode(b"hello" * 100))
    packet[:20] = bytes(byte ^ 3 for byte in packet[:20])
    data, report = codec.correct(packet)
    assert (data, report.corrected_symbols, report.corrected_bits) == (b"hello" * 100, 20, 40)
    with pytest.raises(agcodes.UndecodableError):
        codec.decode(bytes(byte ^ (i * i % 251) for i, byte in enumerate(packet)))


def test_packet_erasures_are_offsets_or_flags():
    codec = agcodes.Codec("short")
    packet = bytes(30) + codec.encode(b"x" * 50)[30:]
    assert codec.decode(packet, range(30)) == b"x" * 50
    assert codec.decode(packet, np.arange(82) < 30) == b"x" * 50
    assert (codec.code.radius, codec.data_len(82)) == (16, 50)
    assert codec == agcodes.Codec("line:q=256,k=224") != agcodes.Codec("short", 2)


def test_a_failed_correction_is_false():
    assert SMALL.correct(RECEIVED) and not SMALL.correct([1, 1, 1, 0, 0, 0, 0, 2])


@pytest.mark.filterwarnings("ignore:.*fork")
def test_codes_pickle_and_work_in_forked_processes():
    code = agcodes.Code("hermitian:q=4,k=32")
    messages, words = damaged(code, 2000, 3)
    assert pickle.loads(pickle.dumps(code)) == code
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(code.decode, [words]).get(60), messages)


def test_any_nonzero_byte_of_a_mask_is_true():
    code = agcodes.Code("hermitian:q=4,k=32")
    word, mask = code.encode([7] * 32), np.zeros(64, np.uint8)
    word[:20] ^= 1
    for value in [2, 255]:
        mask[:20] = value
        assert code.decode(word, mask.view(bool)).tolist() == [7] * 32
        assert code.decode(np.ma.array(word, mask=mask.view(bool))).tolist() == [7] * 32


def test_no_mask_is_dropped():
    word = np.ma.array([3, 3, 3, 0, 1, 0, 0, 1], mask=np.arange(8) < 4)
    assert SMALL.decode([word, word]).tolist() == [[1, 0, 2]] * 2
    weights = np.ma.array([9.0] * 4 + [1.0] * 4, mask=word.mask)
    assert SMALL.correct_soft(word.data, weights).message.tolist() == [1, 0, 2]
    llrs = 1 - 2.0 * (word.data[:, None] >> np.array([1, 0]) & 1).reshape(-1)
    masked = np.ma.array(llrs * weights.data.repeat(2), mask=word.mask.repeat(2))
    assert SMALL.correct_llrs(masked).message.tolist() == [1, 0, 2]

    codec = agcodes.Codec("short")
    packet = np.frombuffer(bytes(30) + codec.encode(b"x" * 50)[30:], np.uint8)
    packet = np.ma.array(packet, mask=np.arange(82) < 30)
    assert codec.decode(packet) == b"x" * 50
    for call in [
        lambda: codec.encode(packet),
        lambda: SMALL.encode([word[:3]]),
        lambda: SMALL.decode(RECEIVED, word[2:6]),
    ]:
        with pytest.raises(ValueError, match="masked"):
            call()


def test_the_rows_of_a_packet_are_joined_with_a_warning():
    codec = agcodes.Codec("short")
    with pytest.warns(UserWarning, match="rows are joined") as encoding:
        packet = codec.encode(np.ones((2, 4), np.uint8))
    with pytest.warns(UserWarning, match="rows are joined") as decoding:
        assert codec.decode(np.frombuffer(packet, np.uint8).reshape(4, 10)) == bytes([1] * 8)
    assert encoding[0].filename == decoding[0].filename == __file__


def test_a_checked_packet_catches_a_polarity_slip():
    codec = pickle.loads(pickle.dumps(agcodes.Codec("link", checksum=True)))
    assert codec.checksum and codec != agcodes.Codec("link") and codec.capacity(4096) == 3576
    data = bytes(range(149)) * 24
    packet = np.frombuffer(codec.encode(data), np.uint8).copy()
    assert codec.decode(packet) == data
    packet[:320] ^= 0xFF
    assert agcodes.Codec("link").decode(packet)[:3576] != data
    assert codec.decode(packet) == data
    packet[320:512] ^= 0xFF
    with pytest.raises(agcodes.UndecodableError):
        codec.decode(packet)


def test_presets_even_distances_and_equations():
    assert agcodes.Code("link") == agcodes.Code("hermitian:q=16,k=3584")
    assert agcodes.simulate("short", at=0, frames=1)[0]["code"] == "line:q=256,k=224"
    parity = agcodes.Code("line:q=3,k=2")
    assert (parity.max_erasures, parity.decode([0, 1, 1], [0]).tolist()) == (1, [1, 1])
    assert agcodes.Code("plane:field=9,eq=y^2=x^3+4x+1,k=1").equation == "y^2=x^3+(α+1)x+1"


def test_any_curve_and_divisor():
    name = "plane:field=16,eq=y^2+x^2y=x^7+x^5"
    curve = agcodes.curve(name, divisor="6Q")
    assert (curve["genus"], curve["points"], curve["dimension"]) == (1, 25, 6)
    code = agcodes.Code(f"{name},G=6Q")
    assert code.places() == curve["places"][:-1] and code.places()[:2] == ["(0;0).0", "(0;0).1"]
    with pytest.raises(ValueError, match="repeated factor"):
        agcodes.curve("plane:field=11,eq=(y^2-x^3-1)^2")


@pytest.mark.parametrize(
    "name", ["line:q=1024,G=[x^21+x^2+1]-Q,dual,subfield=2", "hermitian:q=4,G=4[x^2+x+8]"]
)
def test_derived_codes_decode_at_their_radius(name):
    code = agcodes.Code(name)
    messages = np.random.default_rng(1).integers(0, code.field, (20, code.k))
    words = code.encode(messages)
    words[:, -code.radius :] ^= 1
    assert words.dtype == np.uint8 and np.array_equal(code.decode(words), messages)


def test_the_documentation_runs(tmp_path):
    for module in [agcodes, agcodes._curve, agcodes._semigroup]:
        outcome = doctest.testmod(module)
        assert outcome.attempted > 0 and outcome.failed == 0
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    samples = [
        s for p in pages for s in re.findall(r"```python\n(.*?)```", p.read_text(), re.DOTALL)
    ]
    assert samples
    for sample in samples:
        # The sample for GNU Radio runs with the tests of its blocks.
        if "scheduler.example" not in sample and "gnuradio" not in sample:
            exec(sample, {})  # noqa: S102
    runpy.run_path(str(ROOT / "python/examples/error_rates.py"))["main"](tmp_path / "plot.png")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_notes_say_how_a_name_was_read():
    assert agcodes.Code("link").notes == []
    (note,) = agcodes.Code("line:q=16,G=[x^4]-Q,dual,subfield=2").notes
    assert "poles(1/(x^4))" in note


def test_a_packet_that_is_one_byte_short_names_its_length():
    codec = agcodes.Codec("frame", checksum=True)
    with pytest.raises(agcodes.UndecodableError, match="more damage.*length of 891 bytes"):
        codec.decode(codec.encode(bytes(range(250)) * 2)[:-1])
