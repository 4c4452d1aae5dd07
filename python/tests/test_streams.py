"""Streams: the functions, and the file-like readers and writers."""

import io
import os
import pickle
import random
import shutil
import threading
from pathlib import Path

import numpy as np
import pytest

import agcodes

SAMPLES = Path(__file__).parents[2] / "crates/link/tests/data"
DATA = random.Random(1).randbytes(20_000)


class Trickle(io.RawIOBase):
    """A raw file that moves a few bytes at a time."""

    def __init__(self, contents=b""):
        self.inner = io.BytesIO(contents)

    def readinto(self, buffer):
        return self.inner.readinto(memoryview(buffer)[:97])

    def write(self, data):
        return self.inner.write(data[:97])


def ruined():
    stream = bytearray(agcodes.protect(DATA))
    stream[5000:8000] = stream[13_000:16_000] = bytes(3000)
    return stream


def test_streams_are_those_of_the_command():
    text = (SAMPLES / "sample.txt").read_bytes()
    for name, options in [
        ("v1-link.agc", {}),
        ("v1-gf16.agc", {"code": agcodes.Code("hermitian:q=4,k=32")}),
        ("v2-link.agc", {"survive": 1000}),
    ]:
        stream = (SAMPLES / name).read_bytes()
        assert agcodes.protect(text, **options) == stream and agcodes.recover(stream) == text
    assert agcodes.recover(agcodes.protect(b"")) == b""
    assert agcodes.verify(agcodes.protect(b"x", overhead=0.1))["code"] == "hermitian:q=16,k=3762"
    array = np.arange(12, dtype=np.uint16).reshape(3, 4).T
    assert agcodes.recover(agcodes.protect(array)) == array.tobytes()


def test_files_by_path_with_several_frames_and_text(tmp_path):
    data, path = DATA * 300, tmp_path / "stream"
    with agcodes.Writer(path) as writer:
        shutil.copyfileobj(io.BytesIO(data), writer)
    assert path.read_bytes() == agcodes.protect(data)
    with agcodes.Reader(str(path)) as reader:
        assert reader.read(5) + reader.read() == data and reader.recovery["whole"]
    with io.TextIOWrapper(agcodes.Writer(path), encoding="utf-8") as text:
        text.write("één\ntwee\n")
    with io.TextIOWrapper(agcodes.Reader(path), encoding="utf-8") as text:
        assert list(text) == ["één\n", "twee\n"]


def test_raw_files_that_move_a_little_at_a_time():
    file = Trickle()
    with agcodes.Writer(file, survive=600) as writer:
        writer.write(DATA[:3000])
    stream = file.inner.getvalue()
    assert not file.closed and stream == agcodes.protect(DATA[:3000], survive=600)
    for damaged in [stream[600:], stream[:900] + stream[1500:]]:
        assert agcodes.Reader(Trickle(damaged)).read() == DATA[:3000]


def test_a_loss_is_named_in_full_and_can_be_salvaged():
    lost = [[4096, 8192], [12_288, 16_384]]
    with pytest.raises(agcodes.UndecodableError, match="lost bytes 4096-8191") as caught:
        agcodes.recover(ruined())
    assert pickle.loads(pickle.dumps(caught.value)).recovery == agcodes.verify(ruined())
    assert caught.value.recovery["lost"] == lost

    reader = agcodes.Reader(io.BytesIO(ruined()))
    assert reader.read(4096) == DATA[:4096]
    with pytest.raises(agcodes.DamagedStreamError):
        reader.read(1)
    reader, expected = agcodes.Reader(io.BytesIO(ruined()), salvage=True), bytearray(DATA)
    expected[4096:8192] = expected[12_288:16_384] = bytes(4096)
    assert reader.read() == expected and reader.recovery["lost"] == lost


def test_verify_tells_a_cut_from_a_loss():
    stream = agcodes.protect(DATA)
    for length, has_all_data in [(len(stream) - 500, True), (9000, False), (5, False)]:
        found = agcodes.verify(io.BytesIO(stream[:length]))
        assert (found["truncated"], found["has_all_data"]) == (True, has_all_data)


def test_an_exception_leaves_the_stream_without_its_end():
    file = io.BytesIO()
    with pytest.raises(KeyError), agcodes.Writer(file) as writer:
        writer.write(b"half of it")
        raise KeyError
    reader = agcodes.Reader(io.BytesIO(file.getvalue()), salvage=True)
    assert reader.read() == b"half of it" and reader.recovery["truncated"] and writer.closed


@pytest.mark.parametrize("delay", [0, 0.01])
def test_flushed_lines_arrive_while_the_pipe_is_open(delay):
    far_end, near_end = os.pipe()
    with open(far_end, "rb") as source, open(near_end, "wb") as sink:
        writer, reader = agcodes.Writer(sink, flush=delay), agcodes.Reader(source)
        for line in [b"one\n", b"two\n"]:
            writer.write(line)
            assert reader.readline() == line
        writer.close()
        sink.close()
        assert reader.read() == b""


def test_a_failed_write_is_never_forgotten():
    file = io.BytesIO()
    writer = agcodes.Writer(file, flush=0)
    file.close()
    with pytest.raises(ValueError, match="closed file"):
        writer.write(b"lost")
    with pytest.raises(OSError, match="earlier write failed"):
        writer.close()
    with pytest.raises(ValueError, match="closed"):
        writer.write(b"more")


def test_bad_input_is_named_and_touches_no_file(tmp_path):
    path = tmp_path / "kept"
    path.write_bytes(b"older")
    for call, kind, part in [
        (lambda: agcodes.Writer(path, "hermitian:q=3,k=9"), ValueError, "GF.9."),
        (lambda: agcodes.Writer(path, "link", overhead=0.1), ValueError, "not both"),
        (lambda: agcodes.Writer(path, overhead=0.001), ValueError, "at least 1.1%"),
        (lambda: agcodes.Writer(path, overhead=10), ValueError, "write 0.1 for 10%"),
        (lambda: agcodes.Writer(path, survive=1 << 30), ValueError, "limit"),
        (lambda: agcodes.Writer(path, flush=-1), ValueError, "seconds"),
        (lambda: agcodes.Writer(io.StringIO()), TypeError, "mode 'wb'"),
        (lambda: agcodes.Reader(b"bytes"), TypeError, "mode 'rb'"),
        (lambda: agcodes.Reader(tmp_path / "missing"), FileNotFoundError, "missing"),
        (lambda: agcodes.protect("text"), TypeError, "agcodes.Writer"),
        (lambda: agcodes.recover(b"text"), ValueError, "not a protected stream"),
        (lambda: agcodes.verify(path), ValueError, "not a protected stream"),
    ]:
        with pytest.raises(kind, match=part):
            call()
    assert path.read_bytes() == b"older"


def test_a_verdict_is_given_only_once_it_is_known():
    reader = agcodes.Reader(io.BytesIO(agcodes.protect(DATA) + b"stray"), salvage=True)
    assert reader.recovery["whole"] is None
    assert reader.read(10) == DATA[:10] and reader.recovery["has_all_data"] is None
    reader.read()
    assert (reader.recovery["whole"], reader.recovery["has_all_data"]) == (False, True)


def test_ctrl_c_does_not_wait_for_a_timer_that_is_stuck():
    is_stuck, may_go_on = threading.Event(), threading.Event()

    class Full(io.BytesIO):
        def write(self, data):
            if data:
                is_stuck.set()
                may_go_on.wait()
            return super().write(data)

    with pytest.raises(KeyboardInterrupt), agcodes.Writer(Full(), flush=0.001) as writer:
        writer.write(b"data")
        is_stuck.wait()
        raise KeyboardInterrupt
    may_go_on.set()


def test_a_pipe_that_would_block_is_not_taken_for_a_cut():
    far_end, near_end = os.pipe()
    os.set_blocking(far_end, False)
    with open(far_end, "rb") as source, open(near_end, "wb"), pytest.raises(BlockingIOError):
        agcodes.Reader(source).read(1)
