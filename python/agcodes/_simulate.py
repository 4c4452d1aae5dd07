"""Error rates, measured here or on a dask cluster.

A frame's noise depends only on the seed, the noise level and the frame's number. So ranges
of frames can run anywhere, in any order and more than once, and still add up to one result.
"""

import json
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._code import Code
from ._inputs import whole_number

if TYPE_CHECKING:
    from distributed import Client

# Some seconds of work: enough to hide the scheduler, and little to redo for a lost worker.
_SYMBOLS_PER_TASK = 2**28
_TASKS_PER_THREAD = 4

_cached_code = lru_cache(maxsize=8)(_native.Code)


@dataclass(frozen=True)
class _Point:
    """All that a worker needs to know."""

    code: str
    channel: str
    at: float
    strategy: str
    seed: int
    payload_bits: int | None

    def experiment(self) -> _native.Experiment:
        code = _cached_code(self.code)
        return _native.Experiment(
            code, self.channel, self.at, self.strategy, self.seed, self.payload_bits
        )


def _run_frames(point: _Point, first: int, end: int, max_errors: int | None) -> str:
    return point.experiment().run(first, end, max_errors)


def simulate(
    codes: str | Code | Iterable[str | Code],
    *,
    at: ArrayLike,
    frames: int,
    channel: str = "qsc",
    seed: int = 0,
    strategy: str = "hard",
    payload_bits: int | None = None,
    max_errors: int | None = None,
    first_frame: int = 0,
    client: "Client | None" = None,
    frames_per_task: int | None = None,
) -> list[dict[str, Any]]:
    """One record for each code and noise level, as `agcodes simulate --json` prints them.

    Each point runs `frames` frames, or stops at the one that brings its frame errors to
    `max_errors`. With `payload_bits` a frame has as many words as that payload needs, which
    compares codes of different lengths fairly. With a `dask.distributed` client the frames
    are spread over its workers, `frames_per_task` at a time, and the records are the same.
    """
    names = [codes] if isinstance(codes, (str, Code)) else codes
    first = whole_number("first_frame", first_frame)
    span = range(first, whole_number("the last frame", first + whole_number("frames", frames, 1)))
    seed = whole_number("seed", seed)
    payload_bits, max_errors, frames_per_task = (
        None if value is None else whole_number(name, value, 1)
        for name, value in [
            ("payload_bits", payload_bits),
            ("max_errors", max_errors),
            ("frames_per_task", frames_per_task),
        ]
    )
    points = [
        _Point(str(name), channel, float(level), strategy, seed, payload_bits)
        for name in names
        for level in np.ravel(at)
    ]
    # Refuse a bad point before any other has taken its time.
    for point in points:
        point.experiment()
    if client is None:
        return [json.loads(_run_frames(p, span.start, span.stop, max_errors)) for p in points]
    return [json.loads(_spread(client, p, span, max_errors, frames_per_task)) for p in points]


def _spread(
    client: Any, point: _Point, span: range, max_errors: int | None, size: int | None
) -> str:
    """Keeps a window of tasks in flight, and adds their results up in frame order."""
    window = _TASKS_PER_THREAD * max(1, sum(client.nthreads().values()))
    if size is None:
        symbols = max(_cached_code(point.code).parameters()[2], (point.payload_bits or 0) // 4)
        size = max(1, min(_SYMBOLS_PER_TASK // symbols, (span.stop - span.start) // window))
    ranges = ((first, min(first + size, span.stop)) for first in span[::size])
    tasks: deque[tuple[tuple[int, int], Any]] = deque()
    experiment, total, errors = point.experiment(), "", 0
    try:
        while errors != max_errors:
            for frames in islice(ranges, max(0, window - len(tasks))):
                tasks.append((frames, client.submit(_run_frames, point, *frames, max_errors)))
            if not tasks:
                break
            frames, task = tasks.popleft()
            part = task.result()
            if max_errors and errors and errors + json.loads(part)["frame_errors"] >= max_errors:
                # The run ends inside this range, and only now is it known where.
                part = client.submit(_run_frames, point, *frames, max_errors - errors).result()
            total = experiment.merge(total, part) if total else part
            errors = json.loads(total)["frame_errors"]
            window = max(window, _TASKS_PER_THREAD * sum(client.nthreads().values()))
    finally:
        client.cancel([task for _, task in tasks])
    return total
