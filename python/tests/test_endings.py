"""Every way in which a writer, or the program around it, can end."""

import contextlib
import gc
import gzip
import io
import itertools
import os
import subprocess
import sys
import tarfile
import textwrap
import zipfile

import pytest

import agcodes

PRELUDE = """\
import atexit, contextlib, gc, io, os, sys, threading
from agcodes import Writer

def half():
    yield b"data"
    raise KeyError

def run(work, **options):
    thread = threading.Thread(target=work, **options)
    thread.start()
    return thread
"""


class Ending:
    """Runs a program that writes the stream "s", and reads what it has left."""

    def __init__(self, folder, program, flush=None):
        script = f"{PRELUDE}flush = {flush}\n{textwrap.dedent(program)}"
        command = [sys.executable, "-W", "always::ResourceWarning", "-c", script]
        done = subprocess.run(
            command, check=False, cwd=folder, capture_output=True, text=True, timeout=120
        )
        self.status, self.output, self.errors = done.returncode, done.stdout, done.stderr
        self.has_warned = "unclosed agcodes.Writer" in done.stderr
        with agcodes.Reader(folder / "s", salvage=True) as reader:
            self.data, self.recovery = reader.read(), reader.recovery
        self.is_whole = self.recovery["whole"]
        assert self.is_whole != self.recovery["truncated"], self.recovery
        assert "Exception ignored" not in done.stderr, done.stderr


OPEN = "w = Writer('s', flush=flush)\n"
WRITTEN = OPEN + "w.write(b'data')\n"
TEXT = "t = io.TextIOWrapper(Writer('s', flush=flush))\nt.write('data')\n"
CYCLE = "cycle = [t]\ncycle.append(cycle)\ndel t, cycle\ngc.collect()\n"
IN_WITH = "with Writer('s') as w:\n w.write(b'data')\n "
IN_TEXT = "with io.TextIOWrapper(Writer('s')) as t:\n t.write('data')\n "

CLOSED_WHOLE = {
    "close": WRITTEN + "w.close()",
    "exit 0 in with": IN_WITH + "sys.exit(0)",
    "bare exit in with": IN_WITH + "sys.exit()",
    "exit 0 in a wrapper's with": IN_TEXT + "sys.exit(0)",
    "close in except": WRITTEN
    + "try: raise KeyboardInterrupt\nexcept KeyboardInterrupt: w.close()",
    "close in nested blocks in except": WRITTEN
    + """
try: raise EOFError
except EOFError as error:
    with threading.Lock():
        try: w.close()
        finally: print(error)
    raise SystemExit""",
    "close before a loop in except": WRITTEN
    + """
try: raise EOFError
except EOFError:
    for each in [w]:
        try: each.close()
        finally: pass
    for name in 'ab':
        with open(name, 'w'): pass""",
    "a wrapper left open inside with": "with Writer('s') as w:\n"
    " t = io.TextIOWrapper(io.BufferedWriter(w)); t.write('data')",
    "finally with no exception": WRITTEN + "try: pass\nfinally: w.close()",
    "a crash report in finally": f"try: raise KeyError\nfinally: exec({WRITTEN + 'w.close()'!r})",
    "a crash report at exit": f"atexit.register(exec, {WRITTEN + 'w.close()'!r}, globals())\n1/0",
    "a generator that is closed": """
def sink():
    w = Writer('s')
    try: w.write((yield)); yield
    finally: w.close()
g = sink(); next(g); g.send(b'data'); g.close()""",
    "writing on after writelines has failed": OPEN
    + "try: w.writelines(half())\nexcept KeyError: w.write(b'')\nw.close()",
    "a thread that outlives a crash": """
def work():
    with Writer('s') as w:
        threading.main_thread().join()
        w.write(b'data')
run(work); 1/0""",
    "a crash in an unrelated thread": OPEN
    + "run(lambda: w.write(b'data')).join(); run(lambda: 1/0).join(); w.close()",
}

CLOSED_TRUNCATED = {
    "exception in with": IN_WITH + "1/0",
    "exit 1 in with": IN_WITH + "sys.exit(1)",
    "exit with a message in with": IN_WITH + "sys.exit('fatal')",
    "ctrl-c in with": IN_WITH + "raise KeyboardInterrupt",
    "exception in a wrapper's with": IN_TEXT + "1/0",
    "exit with a message in a wrapper's with": IN_TEXT + "sys.exit('fatal')",
    "exception in closing": WRITTEN + "with contextlib.closing(w): 1/0",
    "exception in an exit stack": WRITTEN
    + "with contextlib.ExitStack() as stack: stack.callback(w.close); 1/0",
    "exception in async with": WRITTEN
    + """
import asyncio
async def main():
    async with contextlib.AsyncExitStack() as stack:
        stack.callback(w.close); 1/0
asyncio.run(main())""",
    "close in finally": WRITTEN + "try: 1/0\nfinally: w.close()",
    "close in nested blocks in finally": WRITTEN
    + """
try: 1/0
finally:
    for each in [w]:
        try: each.close()
        except OSError: pass
    assert w.closed""",
    "close and raise again": WRITTEN + "try: 1/0\nexcept Exception: w.close(); raise",
    "close at exit after a crash": WRITTEN + "atexit.register(w.close); 1/0",
    "close after writelines has failed": OPEN
    + "with contextlib.suppress(KeyError): w.writelines(half())\nw.close()",
    "a crash in the writing thread": OPEN + "with w: run(lambda: (w.write(b'data'), 1/0)).join()",
}

LEFT_OPEN_WHOLE = {
    "the end of the program": WRITTEN,
    "exit 0": WRITTEN + "sys.exit(0)",
    "a dropped writer": WRITTEN + "del w; os._exit(0)",
    "a text wrapper": TEXT,
    "a dropped text wrapper": TEXT + "del t; os._exit(0)",
    "a text wrapper in a cycle": TEXT + CYCLE + "os._exit(0)",
    "two wrappers, and names for each": OPEN
    + "b = io.BufferedWriter(w); t = io.TextIOWrapper(b); t.write('data')",
    "two wrappers side by side": OPEN
    + "a, b = io.TextIOWrapper(w), io.TextIOWrapper(w); b.write('data'); del w",
    "a frozen wrapper": TEXT + "gc.freeze()",
    "a wrapper around a tee": """
class Tee(io.RawIOBase):
    def __init__(self, *files): self.files = files
    def writable(self): return True
    def write(self, data): return max(file.write(data) for file in self.files)
t = io.TextIOWrapper(Tee(Writer('s'))); t.write('data')""",
    "an owner with another kind of close": """
class Owner:
    def close(self, reason): pass
    def __del__(self): pass
owner = Owner(); owner.w = Writer('s'); owner.w.write(b'data')""",
    "a daemon whose queue is empty": OPEN
    + """
import queue
jobs = queue.Queue()
consumer = run(lambda: [(w.write(job), jobs.task_done()) for job in iter(jobs.get, 0)], daemon=True)
jobs.put(b'data'); jobs.join()""",
    "standard output": "sys.stdout = io.TextIOWrapper(Writer('s')); print('data', end='')",
    "a file of the caller's": "f = open('s', 'wb'); w = Writer(f); w.write(b'data')",
    "an exit handler from before": "atexit.register(lambda: w.write(b'data'))\n" + OPEN,
    "opened in an exit handler": f"atexit.register(exec, {WRITTEN!r}, globals())",
    "a thread that ends later": OPEN
    + "run(lambda: (threading.main_thread().join(), w.write(b'data')))",
    "an unrelated daemon": TEXT + "run(lambda: threading.Event().wait(), daemon=True)",
    # Python does not let an exit handler see the status. The manual says so.
    "exit with a message": WRITTEN + "sys.exit('fatal')",
}

LEFT_OPEN_TRUNCATED = {
    "a crash": WRITTEN + "1/0",
    "ctrl-c": WRITTEN + "raise KeyboardInterrupt",
    "a crash in a function": "def main():\n w = Writer('s'); w.write(b'data'); 1/0\nmain()",
    "a crash with a text wrapper": TEXT + "1/0",
    "writelines": "Writer('s', flush=flush).writelines(half())",
    "writelines, caught": "with contextlib.suppress(KeyError): Writer('s').writelines(half())",
    "the argument of a call that fails": "print(type('', (), {'__str__': lambda _: 1/0})(), file=(\n"
    " lambda w: (w.write(b'data'), w)[1])(Writer('s')))",
    "a wrapper that drops it": """
class Dropping(contextlib.ExitStack):
    def __exit__(self, *_): del self.w
with Dropping() as stack:
    stack.w = Writer('s'); stack.w.write(b'data'); 1/0""",
    "a crash in a thread": "def work():\n w = Writer('s'); w.write(b'data'); 1/0\nrun(work).join()",
    "a daemon that is still writing": OPEN
    + """
has_written = threading.Event()
run(lambda: (w.write(b'data'), has_written.set(), threading.Event().wait()), daemon=True)
has_written.wait()""",
}


@pytest.mark.parametrize(
    ("program", "is_whole", "warns"),
    [
        pytest.param(program, is_whole, warns, id=name)
        for programs, is_whole, warns in [
            (CLOSED_WHOLE, True, False),
            (CLOSED_TRUNCATED, False, False),
            (LEFT_OPEN_WHOLE, True, True),
            (LEFT_OPEN_TRUNCATED, False, True),
        ]
        for name, program in programs.items()
    ],
)
def test_all_data_arrives_and_only_a_success_is_whole(tmp_path, program, is_whole, warns):
    for flush in [None, 3600] if "flush=flush" in program and warns else [None]:
        ending = Ending(tmp_path, program, flush)
        found = (ending.data, ending.is_whole, ending.has_warned)
        assert found == (b"data", is_whole, warns), ending.errors


def untar(data):
    with tarfile.open(fileobj=io.BytesIO(data)) as archive:
        return archive.extractfile("a").read()


@pytest.mark.parametrize(
    ("program", "unpack"),
    [
        ("import gzip; t = gzip.open(w, 'wt'); t.write('data')", gzip.decompress),
        (
            "import zipfile; z = zipfile.ZipFile(w, 'w'); z.writestr('a', 'data')",
            lambda data: zipfile.ZipFile(io.BytesIO(data)).read("a"),
        ),
        (
            """import tarfile; a = tarfile.open(fileobj=w, mode='w|gz')
i = tarfile.TarInfo('a'); i.size = 4; a.addfile(i, io.BytesIO(b'data'))""",
            untar,
        ),
        (
            """from logging import getLogger, StreamHandler, handlers
held = handlers.MemoryHandler(9, target=StreamHandler(io.TextIOWrapper(w)))
getLogger().addHandler(held); getLogger().warning('data')""",
            bytes.strip,
        ),
        ("t = io.TextIOWrapper(Writer(w)); t.write('data')", agcodes.recover),
    ],
    ids=["gzip", "zip", "tar", "logging", "another writer"],
)
def test_a_wrapper_left_open_writes_its_last_bytes(tmp_path, program, unpack):
    ending = Ending(tmp_path, "import logging\n" + OPEN + program)
    assert (unpack(ending.data), ending.is_whole) == (b"data", True), ending.errors


def test_a_wrapper_that_fails_at_exit_leaves_the_stream_truncated(tmp_path):
    program = """
class Broken(io.TextIOWrapper):
    def close(self):
        type(self).close = lambda self: None
        raise OSError("no footer")
sys.unraisablehook = lambda failure: print(failure.exc_value)
t = Broken(w)"""
    ending = Ending(tmp_path, WRITTEN + program)
    assert (ending.data, ending.is_whole, ending.output) == (b"data", False, "no footer\n")


def test_a_subclass_is_closed_by_its_own_method(tmp_path):
    program = """
class Signed(Writer):
    def close(self):
        self.write(b'ta'); super().close()
Signed('s').write(b'da')"""
    ending = Ending(tmp_path, program)
    assert (ending.data, ending.is_whole, ending.has_warned) == (b"data", True, True)


def test_a_killed_program_leaves_what_it_has_flushed(tmp_path):
    ending = Ending(tmp_path, WRITTEN + "w.flush(); w.write(b'held'); os._exit(0)", flush=3600)
    assert (ending.data, ending.is_whole) == (b"data", False)


def test_an_exit_does_not_wait_for_a_daemon_that_is_stuck(tmp_path):
    program = """
is_stuck = threading.Event()
class Full(io.FileIO):
    def write(self, data):
        if self.tell():
            is_stuck.set(); threading.Event().wait()
        return super().write(data)
w = Writer(Full('s', 'wb'), flush=0)
run(lambda: w.writelines([b'data', b'more']), daemon=True)
is_stuck.wait()"""
    ending = Ending(tmp_path, program)
    assert (ending.data, ending.is_whole, ending.status) == (b"data", False, 0)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("is_wrapped", [False, True])
@pytest.mark.parametrize(
    "child",
    [
        "sys.exit()",
        "1/0",
        "with w: sys.exit()",
        "w.close(); os._exit(0)",
        "del w; gc.collect(); os._exit(0)",
        "w.write(b'child')",
        "w.flush()",
    ],
)
def test_a_forked_child_leaves_the_stream_to_its_parent(tmp_path, child, is_wrapped):
    # Frames are in work at the fork, and the wrapper holds the last bytes.
    program = f"""
w = Writer('s', flush=3600)
w = io.BufferedWriter(w) if {is_wrapped} else w
w.write(bytes(3_000_000)); w.write(b'da')
if os.fork() == 0:
    {"with contextlib.suppress(ValueError), w: sys.exit()" if "with" in child else child}
    sys.exit()
os.wait(); w.write(b'ta'); w.close()"""
    ending = Ending(tmp_path, program)
    assert (ending.data == bytes(3_000_000) + b"data", ending.is_whole) == (True, True)
    assert not ending.has_warned
    if child.startswith(("w.write", "w.flush")):
        assert ("closed file" if is_wrapped else "closed in this process") in ending.errors


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_forked_inside_with_ends_only_its_own_streams(tmp_path):
    program = """
with Writer('s') as w:
    w.write(b'da')
    if os.fork() == 0:
        own = Writer('own'); own.write(b'child'); sys.exit()
    print(os.wait()[1]); w.write(b'ta')"""
    ending = Ending(tmp_path, program)
    assert (ending.data, ending.is_whole, ending.output) == (b"data", True, "0\n")
    assert agcodes.recover((tmp_path / "own").read_bytes()) == b"child"


def test_a_closed_writer_refuses_as_a_file_does():
    writer = agcodes.Writer(io.BytesIO())
    writer.close()
    writer.close()
    for call in [writer.flush, writer.__enter__, lambda: writer.writelines([b"more"])]:
        with pytest.raises(ValueError, match="closed"):
            call()


def test_a_close_from_inside_a_write_is_refused():
    class Interrupting(io.BytesIO):
        def write(self, data):
            with pytest.raises(RuntimeError, match="reentrant"):
                writer.close()
            return super().write(data)

    file = Interrupting()
    with agcodes.Writer(file, flush=0) as writer:
        writer.write(b"data")
    found = agcodes.verify(file.getvalue())
    assert (found["data_len"], found["truncated"]) == (4, True)


@pytest.mark.parametrize("handler", ["w.close(); sys.exit()", "w.write(b'!'); sys.exit()", "1/0"])
def test_a_signal_at_any_step_of_a_write_loses_nothing(handler):
    """A tracing function stands in for the signal, at each line in turn. It spares the lines in
    which the file is being written."""

    def run(step_to_interrupt):
        file, steps = io.BytesIO(), itertools.count()

        def trace(frame, event, _):
            is_safe = event == "line" and not writer._stream._is_sending
            if (
                is_safe
                and "_writer" in frame.f_code.co_filename
                and next(steps) == step_to_interrupt
            ):
                exec(handler, {"w": writer, "sys": sys})  # noqa: S102
            return trace

        with contextlib.suppress(SystemExit, ZeroDivisionError), agcodes.Writer(file) as writer:
            writer.write(b"a" * 60_000)
            # The collector would run the finalisers of earlier writers, and their lines would count.
            gc.disable()
            sys.settrace(trace)
            try:
                writer.write(b"b" * 10_000)
            finally:
                sys.settrace(None)
                gc.enable()
        with agcodes.Reader(io.BytesIO(file.getvalue()), salvage=True) as reader:
            return reader.read().replace(b"!", b""), reader.recovery["whole"], next(steps)

    count = run(None)[2]
    assert count > 20
    for step in range(count):
        data, is_whole, _ = run(step)
        assert data in (b"a" * 60_000, b"a" * 60_000 + b"b" * 10_000), step
        assert is_whole == ("exit" in handler), step
