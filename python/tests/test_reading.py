"""Readers on ports and other odd files, and what they give before an error."""

import concurrent.futures
import io
import os
import queue
import random
import shutil
import socket
import tarfile
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import agcodes

DATA = random.Random(2).randbytes(300_000)
LINES = [b"one\n", b"two\n", b"three" * 20_000 + b"\n"]


def damaged():
    """A stream with a loss, and the data before that."""
    stream = bytearray(agcodes.protect(DATA))
    stream[110_000:200_000] = bytes(90_000)
    start = agcodes.verify(stream)["lost"][0][0]
    assert start > 1 << 16 and start % (1 << 16)
    return io.BytesIO(stream), DATA[:start]


def into(method):
    def read(reader):
        buffer = bytearray(100_000)
        return buffer[: getattr(reader, method)(buffer)]

    return read


@pytest.mark.parametrize(
    "read",
    [
        lambda reader: reader.read(1 << 20),
        lambda reader: reader.read(1000),
        lambda reader: reader.read1(),
        lambda reader: next(reader),
        lambda reader: b"".join(reader.readlines(50_000)),
        into("readinto"),
        into("readinto1"),
    ],
)
def test_all_bytes_before_a_loss_come_before_the_error(read):
    file, sound = damaged()
    reader, found = agcodes.Reader(file), read(agcodes.Reader(io.BytesIO(agcodes.protect(b"x"))))
    assert found == b"x"
    parts = []
    with pytest.raises(agcodes.DamagedStreamError):
        while part := read(reader):
            parts.append(part)
    assert b"".join(parts) == sound
    with pytest.raises(agcodes.DamagedStreamError):
        read(reader)


@pytest.mark.parametrize("method", ["read", "readlines"])
def test_reading_everything_raises_and_leaves_the_sound_bytes(method):
    file, sound = damaged()
    reader, copy = agcodes.Reader(file), io.BytesIO()
    with pytest.raises(agcodes.DamagedStreamError):
        getattr(reader, method)()
    with pytest.raises(agcodes.DamagedStreamError):
        shutil.copyfileobj(reader, copy)
    assert copy.getvalue() == sound


def test_a_timeout_in_the_middle_of_a_line_loses_nothing():
    near, far = socket.socketpair()

    class Socket(io.BufferedIOBase):
        def read1(self, size):
            return far.recv(size)

    with near, far, near.makefile("wb") as sink, agcodes.Writer(sink, flush=0) as writer:
        reader = agcodes.Reader(Socket())
        far.settimeout(0.05)
        writer.write(b"half a ")
        with pytest.raises(TimeoutError):
            reader.readline()
        writer.write(b"line\n")
        assert reader.readline() == b"half a line\n"


class OnlyRead:
    """The far end of a link. `read` waits for all that was asked, or until a `timeout` passes."""

    def __init__(self):
        self.arrivals, self.held, self.reads = queue.Queue(), b"", 0
        self.has_timed_out = threading.Event()

    def write(self, data):
        self.arrivals.put(data)

    def read(self, size):
        self.reads += 1
        try:
            while len(self.held) < size:
                self.held += self.arrivals.get(timeout=getattr(self, "timeout", 60))
        except queue.Empty:
            self.has_timed_out.set()
        data, self.held = self.held[:size], self.held[size:]
        return data


class BufferedWithOnlyRead(OnlyRead, io.BufferedIOBase):
    pass


class WithTimeout(OnlyRead):
    timeout = 0.01


@pytest.mark.parametrize("kind", [OnlyRead, BufferedWithOnlyRead, WithTimeout])
def test_lines_arrive_as_they_are_sent_on_a_file_whose_read_waits(kind):
    link = kind()
    with ThreadPoolExecutor() as pool, agcodes.Writer(link, flush=0) as writer:
        reader = agcodes.Reader(link)
        for line in LINES:
            link.has_timed_out.clear()
            waiting = pool.submit(reader.readline)
            assert kind is not WithTimeout or link.has_timed_out.wait(60)
            writer.write(line)
            assert waiting.result() == line
    if kind is WithTimeout:
        assert reader.read() == b"" and reader.recovery["whole"]
    else:
        # No read has asked for more than was sent, and a long frame has come in a few reads.
        assert not link.has_timed_out.is_set() and link.reads < 20


def test_a_long_search_on_such_a_file_takes_few_reads():
    class Counted(io.BufferedIOBase):
        inner, reads = io.BytesIO(bytes(1 << 20)), 0

        def read(self, size):
            self.reads += 1
            return self.inner.read(size)

    file = Counted()
    with pytest.raises(ValueError, match="not a protected stream"):
        agcodes.Reader(file).read()
    assert file.reads < 200


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
@pytest.mark.parametrize("timeout", [None, 0, 0.01])
def test_lines_arrive_as_they_are_sent_on_a_serial_port(timeout):
    serial = pytest.importorskip("serial")
    far_end, device = os.openpty()
    with (
        ThreadPoolExecutor() as pool,
        open(far_end, "wb", buffering=0) as sink,
        open(device, "rb"),
        serial.Serial(os.ttyname(device), timeout=timeout) as port,
    ):
        reader = agcodes.Reader(port)
        with agcodes.Writer(sink, flush=0) as writer:
            for line in LINES:
                waiting = pool.submit(reader.readline)
                # The reader outlasts a pause of several timeouts.
                assert not concurrent.futures.wait([waiting], timeout=0.1).done
                writer.write(line)
                assert waiting.result(60) == line
        if timeout is not None:
            assert reader.read() == b"" and reader.recovery["whole"]


def test_a_timeout_ends_a_stream_whose_last_frame_has_come_after_stray_bytes():
    link = WithTimeout()
    link.write(b"stray" + agcodes.protect(b"one\n"))
    assert agcodes.Reader(link, salvage=True).read() == b"one\n"


def test_closing_ends_the_wait_for_a_silent_port():
    link = WithTimeout()
    reader = agcodes.Reader(link)
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(reader.read)
        assert link.has_timed_out.wait(60)
        reader.close()
        with pytest.raises(ValueError, match="closed while it waited"):
            waiting.result()


def test_a_member_of_an_archive_in_a_pipe_is_read():
    archive, stream = io.BytesIO(), agcodes.protect(b"member")
    with tarfile.open(fileobj=archive, mode="w") as tar:
        entry = tarfile.TarInfo("stream")
        entry.size = len(stream)
        tar.addfile(entry, io.BytesIO(stream))
    with tarfile.open(fileobj=io.BytesIO(archive.getvalue()), mode="r|") as tar:
        assert agcodes.Reader(tar.extractfile(tar.next())).read() == b"member"
