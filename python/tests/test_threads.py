import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import numpy as np
import pytest

import agcodes

# Noise keeps this code's decoders busy for minutes, far past any patience below.
SLOW = "line:q=65536,k=5536"


@contextmanager
def meanwhile(work):
    """Repeats the work on another thread."""
    done = threading.Event()

    def repeat():
        while not done.is_set():
            work()

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def noise(*shape):
    return np.random.default_rng(1).integers(0, 65536, shape, np.uint16)


def slow_calls():
    code, codec = agcodes.Code(SLOW), agcodes.Codec("hermitian:q=16,k=1000")
    words = np.tile(noise(code.n), (300, 1))
    # Every block has errors, and none so many as to end the work.
    packet = np.zeros(codec.encoded_len(5000 * 1000), np.uint8)
    packet[::3] = noise(len(packet[::3])) % 256
    small = agcodes.Code("hermitian:q=8,k=200")
    return [
        lambda: code.decode(words),
        lambda: small.correct(noise(20_000, 512) % 64, decoder="matrix"),
        lambda: small.correct_llrs(noise(500, 3072) - 3e4, strategy="chase:trials=4096"),
        lambda: codec.decode(packet),
        lambda: agcodes.simulate("short", at=0.01, frames=10**15),
    ]


def test_a_signal_ends_a_long_call_while_other_threads_run():
    def interrupt(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGUSR1, interrupt)
    for call in slow_calls():
        # The timer is a Python thread, so it needs the call to have released the interpreter.
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGUSR1]).start()
        with pytest.raises(TimeoutError) as caught:
            call()
        assert "agcodes" in str(caught.traceback[-2].path)
        assert agcodes.Code("line:q=3,k=2").decode([1, 1, 1]).tolist() == [1, 1]
    signal.signal(signal.SIGUSR1, previous)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_inherits_no_lock():
    codec = agcodes.Codec("link")

    def work():
        return codec.encode(bytes(1 << 20)), agcodes.Codec("short").code

    with meanwhile(work):
        for _ in range(5):
            time.sleep(0.02)
            if (child := os.fork()) == 0:
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
                signal.alarm(60)
                os._exit(0 if work()[1].n == 256 else 1)
            assert os.waitpid(child, 0)[1] == 0


def test_no_call_imports_anything():
    """A child that is forked during an import inherits its lock, and hangs on its own first call."""
    program = """
import io, sys
import agcodes

before = set(sys.modules)
code, codec = agcodes.Code("hermitian:q=4,k=32"), agcodes.Codec("short", checksum=True)
word = code.encode([1] * 32)
code.decode(word, [3]), code.correct([word, word]), code.fill(word, [1]), code.correct_bursts(word)
code.list_decode(word, 14), code.correct_llrs([1.0] * 256), code.trace(word), code.bounds()
code.generator_matrix(), code.points(), agcodes.curve("klein"), agcodes.semigroup([2, 3])
codec.correct(codec.encode(b"data"), [0]), agcodes.simulate("short", at=0.01, frames=1)
agcodes.recover(agcodes.protect(b"data")), agcodes.Writer(io.BytesIO(), flush=9).close()
print(*set(sys.modules) - before)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == []


@pytest.mark.parametrize("dtype", [np.uint8, np.int64])
def test_an_array_that_changes_meanwhile_gives_a_codeword_or_a_value_error(dtype):
    code = agcodes.Code("hermitian:q=4,k=32")
    messages = np.zeros((2000, 32), dtype)

    def scribble():
        messages[-1, -1] = 200 if dtype is np.uint8 else 257
        time.sleep(0.001)
        messages[-1, -1] = 0
        time.sleep(0.001)

    with meanwhile(scribble):
        for _ in range(40):
            try:
                assert not code.encode(messages).any()
            except ValueError as error:
                assert "not in GF(16)" in str(error)
