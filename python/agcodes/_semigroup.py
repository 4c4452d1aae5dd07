"""Numerical semigroups."""

import json
from collections.abc import Iterable
from typing import Any

from . import _native
from ._inputs import whole_number


def semigroup(
    generators: Iterable[int] | None = None, *, gaps: Iterable[int] | None = None
) -> dict[str, Any]:
    """Invariants and order bounds, as `agcodes semigroup --json` prints them.

    >>> semigroup([4, 5])["gaps"]
    [1, 2, 3, 6, 7, 11]
    """
    given = [numbers for numbers in (generators, gaps) if numbers is not None]
    if len(given) != 1:
        raise TypeError("give either generators or gaps")
    numbers = [whole_number("each number", number) for number in given[0]]
    record: dict[str, Any] = json.loads(_native.semigroup(numbers, gaps is not None))
    return record
