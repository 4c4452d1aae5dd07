"""The wrappers around a file, such as a TextIOWrapper or a GzipFile, which hold data of their own.

When a program ends, Python frees a wrapper before the file inside it, and the wrapper then writes
its last bytes. A stream cannot wait that long for its end, as Python does not promise to free
anything. So we close its wrappers ourselves, in the same order.

A wrapper here is any object that refers to the file, has a `close`, and has a finaliser.
"""

import gc
import types
from collections import defaultdict
from typing import Any

# These have both methods too, but closing one throws an exception into the user's code.
_NO_WRAPPERS = (types.GeneratorType, types.CoroutineType)


class Wrappers:
    """All wrappers that exist at one moment, found in one pass over the objects."""

    def __init__(self) -> None:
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
    """The objects that one holds. Attributes may be in a dictionary, and a tee has a list."""
    parts = gc.get_referents(holder)
    return parts + gc.get_referents(*(part for part in parts if type(part) in (dict, list)))


def _is_wrapper(kind: type) -> bool:
    return hasattr(kind, "__del__") and hasattr(kind, "close") and kind not in _NO_WRAPPERS
