"""What the channel tells about a word or a packet besides its symbols, as flat arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._inputs import Symbols, erasure_flags, mask_of, real_numbers


@dataclass(frozen=True)
class SideInfo:
    """The arrays that the native module reads. Soft input stands for erasures by zeros."""

    erased: NDArray[np.uint8] | None = None
    reliabilities: NDArray[np.float32] | None = None
    runners_up: Symbols | None = None
    llrs: NDArray[np.float32] | None = None


def erased_symbols(
    received: object, erasures: ArrayLike | None, shape: tuple[int, ...]
) -> NDArray[np.bool_] | None:
    """A flag for each symbol that is listed in `erasures` or is masked, or None if neither is given."""
    erased = None if erasures is None else erasure_flags(erasures, shape)
    if (masked := mask_of(received)) is not None:
        erased = masked.reshape(shape) if erased is None else erased | masked.reshape(shape)
    return erased


def for_symbols(
    name: str,
    shape: tuple[int, ...],
    erased: NDArray[np.bool_] | None,
    reliabilities: ArrayLike | None,
    runners_up: Symbols | None,
) -> SideInfo:
    """The side information of hard decisions of this shape. Messages call those the `name`."""
    if reliabilities is None:
        if runners_up is not None:
            raise ValueError("runners_up need reliabilities too")
        return SideInfo(erased=None if erased is None else erased.reshape(-1).view(np.uint8))
    values = real_numbers("reliabilities", reliabilities)
    for what, array in (("reliabilities", values), ("runners_up", runners_up)):
        if array is not None and array.shape != shape:
            raise ValueError(f"the {what} have shape {array.shape}, but the {name} has {shape}")
    if erased is not None:
        values[erased] = 0
    second = None if runners_up is None else runners_up.reshape(-1)
    return SideInfo(reliabilities=values.reshape(-1), runners_up=second)


def for_bits(llrs: NDArray[np.float32], erasures: ArrayLike | None) -> SideInfo:
    """The side information of LLRs whose last axis has the bits of one symbol. It zeroes the erased."""
    if erasures is not None:
        llrs[erasure_flags(erasures, llrs.shape[:-1])] = 0
    return SideInfo(llrs=llrs.reshape(-1))


def has_llrs(llrs: Any, reliabilities: object, runners_up: object) -> bool:
    """Checks the flag that says that the first argument holds LLRs."""
    if not isinstance(llrs, (bool, np.bool_)):
        raise TypeError("llrs must be True or False: pass the LLRs first, and then llrs=True")
    if llrs and not (reliabilities is None and runners_up is None):
        raise ValueError("give LLRs or reliabilities, not both")
    return bool(llrs)
