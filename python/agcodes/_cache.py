"""A cached property without a lock.

Before Python 3.12, the standard one holds a lock for its whole class while it computes. A process
that forks meanwhile inherits it locked.
"""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value")


class cached_property(Generic[_Value]):
    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> _Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value: _Value = instance.__dict__.setdefault(
            self._compute.__name__, self._compute(instance)
        )
        return value
