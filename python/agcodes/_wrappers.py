"""The wrappers around a file, such as a TextIOWrapper or a GzipFile, which hold data of their own.

When a program ends, Python frees a wrapper before the file inside it, and the wrapper then writes
its last bytes. A stream cannot wait that long for its end, as Python does not promise to free
anything. So we close its wrappers ourselves, in the same order.

A wrapper here is any object that refers to the file, has a finaliser, and has a `close` that
takes no arguments.
"""

import gc
import inspect
import io
import types
from collections import defaultdict
from typing import Any

# These have both methods too, but closing one throws an exception into the user's code.
_NO_WRAPPERS = (types.GeneratorType, types.CoroutineType)


def flush_around(file: object) -> None:
    """Flushes the buffers of `io` around a file, from the outermost inwards."""
    for wrapper in gc.get_referrers(file):
        if isinstance(wrapper, (io.TextIOWrapper, io.BufferedWriter)) and not wrapper.closed:
            flush_around(wrapper)
            wrapper.flush()


class Wrappers:
    """All wrappers that exist at one moment, found in one pass over the objects."""

    def __init__(self) -> None:
        # Frozen objects would be missing from the list.
        gc.unfreeze()
        objects = gc.get_objects()
        kinds = {id(type(each)): type(each) for each in objects}
        wrapper_kinds = {key for key, kind in kinds.items() if _is_wrapper(kind)}
        # The wrappers directly around an object, by its id.
        self._around: dict[int, list[Any]] = defaultdict(list)
        for wrapper in (each for each in objects if id(type(each)) in wrapper_kinds):
            parts = _parts_of(wrapper)
            # A ZipFile holds its file through an adapter, which has a `write` but no finaliser.
            files = [part for part in parts if hasattr(type(part), "write")]
            for adapter in (file for file in files if id(type(file)) not in wrapper_kinds):
                parts += _parts_of(adapter)
            for part in parts:
                self._around[id(part)].append(wrapper)

    def close_around(self, file: object, further_in: frozenset[int] = frozenset()) -> None:
        """Closes the wrappers around a file, from the outermost inwards."""
        further_in |= {id(file)}
        for wrapper in self._around.get(id(file), []):
            # A GzipFile has a buffer that refers back to it. Such a part is its owner's to close.
            if further_in.isdisjoint(self._all_around(wrapper)):
                self.close_around(wrapper, further_in)
                wrapper.close()

    def _all_around(self, file: object) -> set[int]:
        found, waiting = {id(file)}, [id(file)]
        while waiting:
            new = {id(wrapper) for wrapper in self._around.get(waiting.pop(), [])} - found
            found |= new
            waiting += new
        return found


def _parts_of(holder: object) -> list[Any]:
    """The objects that one holds. Attributes may be in a dictionary, and a tee has a list in that."""
    parts = inner = gc.get_referents(holder)
    for _ in range(2):
        inner = gc.get_referents(*(part for part in inner if type(part) in (dict, list, tuple)))
        parts = parts + inner
    return parts


def _is_wrapper(kind: type) -> bool:
    if not hasattr(kind, "__del__") or kind in _NO_WRAPPERS:
        return False
    close = getattr(kind, "close", None)
    if not inspect.isfunction(close):
        return close is not None
    needed = close.__code__.co_argcount - len(close.__defaults__ or ())
    return needed <= 1 and not inspect.iscoroutinefunction(close)
