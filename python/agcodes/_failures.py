"""Signs that a program has failed, so that a stream which it was writing may lack data.

Python tells a file nothing about why it is being closed. These are the signs that can be seen
without that: an exception on its way out, one that has ended the main thread, and one that has
ended another thread.
"""

import dis
import queue
import sys
import threading
import weakref
from types import CodeType, FrameType

# Tells exceptions apart without holding one, which would keep its frames and their writers alive.
_Fingerprint = tuple[int, type, CodeType | None, int]

_crashed_threads: "weakref.WeakSet[threading.Thread]" = weakref.WeakSet()


def is_failure(error: BaseException | None) -> bool:
    """Whether a block that ends in this exception has failed. `sys.exit(0)` is a success."""
    if isinstance(error, SystemExit):
        return not (error.code is None or (isinstance(error.code, int) and error.code == 0))
    return error is not None


class Witness:
    """Watches for failures from the opening of one stream on.

    An exception that was there before does not count, so that a handler can write a crash report.
    """

    def __init__(self) -> None:
        self._earlier = {_fingerprint(sys.exc_info()[1]), _fingerprint(_uncaught())}
        self._threads: set[threading.Thread] = set()
        self.note_thread()

    def note_thread(self) -> None:
        """Records that the current thread works on the stream."""
        thread = threading.current_thread()
        if thread not in self._threads and thread is not threading.main_thread():
            _watch_threads()
            # Threads that have ended well are dropped, as a server may have millions of them.
            matters = [old for old in self._threads if old.is_alive() or old in _crashed_threads]
            self._threads = {*matters, thread}

    def has_running_thread(self) -> bool:
        """Whether another thread that has worked on the stream is still at work."""
        others = self._threads - {threading.current_thread()}
        return any(thread.is_alive() and not _waits_for_work(thread) for thread in others)

    def has_seen_crash(self) -> bool:
        """Whether an uncaught exception has ended a thread of the stream, or the whole program."""
        if any(thread in _crashed_threads for thread in self._threads):
            return True
        # The main thread counts as ended while it runs the exit handlers. Another thread may still
        # finish a stream of its own then.
        main = threading.main_thread()
        is_exiting = threading.current_thread() is main and not main.is_alive()
        return is_exiting and self._is_new_failure(_uncaught())

    def sees_exception_passing(self) -> bool:
        """Whether the caller is cleaning up for an exception that will go on afterwards.

        The exit of a `with` block and a `finally` clause do that. An `except` clause does not: it
        has dealt with the exception, and may well end a stream on purpose. Closing a generator is
        no failure either.
        """
        _, error, traceback = sys.exc_info()
        if traceback is None or isinstance(error, GeneratorExit):
            return False
        return self._is_new_failure(error) and _will_reraise(traceback.tb_frame)

    def _is_new_failure(self, error: BaseException | None) -> bool:
        return is_failure(error) and _fingerprint(error) not in self._earlier


def _fingerprint(error: BaseException | None) -> _Fingerprint:
    """Python uses an id again, so the place where the exception was raised counts too."""
    origin = error.__traceback__ if error is not None else None
    while origin and origin.tb_next:
        origin = origin.tb_next
    if origin is None:
        return id(error), type(error), None, 0
    return id(error), type(error), origin.tb_frame.f_code, origin.tb_lasti


def _uncaught() -> BaseException | None:
    """The exception that has reached the top of the program. At a prompt, one ends nothing."""
    return None if hasattr(sys, "ps1") else getattr(sys, "last_value", None)


def _waits_for_work(thread: threading.Thread) -> bool:
    """Whether a thread waits on an empty queue, as a consumer does after the queue's `join`."""
    frame = sys._current_frames().get(thread.ident or 0)
    while frame and frame.f_code is not queue.Queue.get.__code__:
        frame = frame.f_back
    return frame is not None and not frame.f_locals["self"].queue


def _will_reraise(frame: FrameType) -> bool:
    """Whether the handler that a frame is running ends by raising its exception again.

    `sys.exc_info` is the same in every kind of handler, and only the bytecode tells them apart. So
    we follow all its paths from the present instruction. A `finally` clause and the exit of `with`
    reach RERAISE. An `except` clause reaches POP_EXCEPT, unless it always ends in a `raise`.
    """
    steps = list(dis.get_instructions(frame.f_code))
    index_at = {step.offset: index for index, step in enumerate(steps)}
    waiting = [sum(step.offset <= frame.f_lasti for step in steps)]
    seen, ends = set(), set()
    while waiting:
        if (index := waiting.pop()) in seen or index == len(steps):
            continue
        seen.add(index)
        step = steps[index]
        if step.opname in ("RERAISE", "POP_EXCEPT") or step.opname.startswith("RETURN_"):
            ends.add(step.opname)
        elif step.opname == "RAISE_VARARGS":
            ends.add("raise of another" if step.arg else "bare raise")
        else:
            # Python 3.10 enters a nested block with an instruction that points to its handler.
            if step.opcode in dis.hasjrel + dis.hasjabs and not step.opname.startswith("SETUP_"):
                waiting.append(index_at[step.argval])
            if not step.opname.startswith(("JUMP_FORWARD", "JUMP_BACKWARD", "JUMP_ABSOLUTE")):
                waiting.append(index + 1)
    return "RERAISE" in ends or ends == {"bare raise"}


class _ThreadHook:
    """A `threading.excepthook` that notes which thread has crashed, and calls the earlier hook."""

    def __init__(self) -> None:
        self._earlier = threading.excepthook

    def __call__(self, crash: threading.ExceptHookArgs) -> None:
        if crash.thread is not None and is_failure(crash.exc_value):
            _crashed_threads.add(crash.thread)
        self._earlier(crash)


def _watch_threads() -> None:
    if not isinstance(threading.excepthook, _ThreadHook):
        threading.excepthook = _ThreadHook()
