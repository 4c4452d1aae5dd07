"""Checks that turn what users pass into flat arrays, without ever wrapping a value."""

import operator
import warnings
from collections.abc import Sequence
from typing import Any, SupportsIndex

import numpy as np

# NumPy would import this on first use. A child forked at that moment would inherit the import lock.
import numpy.ma
from numpy.typing import ArrayLike, NDArray

Symbols = NDArray[np.unsignedinteger[Any]]
Bytes = bytes | bytearray | memoryview | NDArray[np.uint8]
Words = ArrayLike | bytes | bytearray | memoryview


class UndecodableError(Exception):
    """The damage is past what the code corrects. `failed` lists the rows concerned."""

    def __init__(self, message: str, failed: Sequence[int] = ()) -> None:
        super().__init__(message)
        self.failed = list(failed)


def whole_number(name: str, value: SupportsIndex, least: int = 0) -> int:
    number = operator.index(value)
    if not least <= number < 2**64:
        raise ValueError(f"{name} must be from {least} to 2**64 - 1, not {number}")
    return number


def is_first(name: str, value: str, first: str, second: str) -> bool:
    if value not in (first, second):
        raise ValueError(f"{name} must be {first!r} or {second!r}, not {value!r}")
    return value == first


def integers(name: str, data: Words) -> NDArray[Any]:
    if isinstance(data, bytes):
        return np.frombuffer(data, np.uint8)
    array = np.asarray(data)
    if array.size == 0:
        return array.astype(np.uint8)
    # NumPy keeps integers past 64 bits as objects.
    is_big = array.dtype == object and all(isinstance(value, int) for value in array.flat)
    if array.dtype.kind not in "iu" and not is_big:
        raise TypeError(f"the {name} must hold integers, not {array.dtype}")
    return array


def mask_of(data: object) -> NDArray[np.bool_] | None:
    """The mask of a masked array, or of a list with such rows, which `np.asarray` would drop."""
    if isinstance(data, np.ma.MaskedArray):
        return _truth(np.ma.getmaskarray(data))
    is_nested = isinstance(data, (list, tuple)) and len(data) > 0 and np.ndim(data[0]) > 0
    rows: Any = data if is_nested else ()
    if any(isinstance(row, np.ma.MaskedArray) for row in rows):
        return np.array([_truth(np.ma.getmaskarray(row)) for row in rows])
    return None


def refuse_mask(name: str, data: object) -> None:
    mask = mask_of(data)
    if mask is not None and mask.any():
        raise ValueError(f"the {name} cannot have masked entries; only what was received can")


def _truth(flags: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Booleans that are 0 or 1. A view of other bytes as `bool` holds any value."""
    truth: NDArray[np.bool_] = np.not_equal(flags.view(np.uint8), 0, order="C")
    return truth


def check_shape(name: str, array: NDArray[Any], length: int, unit: str = "symbols") -> None:
    if array.ndim not in (1, 2) or array.shape[-1] != length:
        raise ValueError(
            f"the {name} has shape {array.shape}, but this code needs {length} {unit}, "
            f"or a batch of shape (count, {length})"
        )


def check_galois_field(data: Words, order: int, modulus: list[int]) -> None:
    """An array of the `galois` package must be over this very field."""
    field: Any = type(data)
    if not hasattr(field, "irreducible_poly"):
        return
    coefficients = [int(c) for c in field.irreducible_poly.coeffs[::-1]]
    if field.order != order or (len(modulus) > 2 and coefficients != modulus):
        raise ValueError(
            f"the array is over {field.name} modulo {field.irreducible_poly}, "
            f"but this code needs galois.GF({order}) with its Conway polynomial"
        )


def in_field(array: NDArray[Any], order: int, copy: bool) -> Symbols:
    dtype = np.uint8 if order <= 256 else np.uint16
    may_exceed = array.dtype.kind != "u" or 256**array.itemsize > order
    if may_exceed and array.dtype != dtype:
        # Another thread could change a value between its check and the cast, which would wrap it.
        array = array.copy()
    if may_exceed and array.size and not 0 <= int(array.min()) <= int(array.max()) < order:
        outside = np.argmax((array < 0) | (array > order - 1))
        index = tuple(int(i) for i in np.unravel_index(outside, array.shape))
        raise ValueError(
            f"the symbol {array[index]} at index {list(index)} is not in GF({order}), "
            f"whose symbols are 0 to {order - 1}"
        )
    symbols: Symbols = array.astype(dtype, order="C", copy=copy or not array.flags.aligned)
    return symbols


def erasure_flags(erasures: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """Flags for each symbol, from flags or from positions that hold for every word."""
    refuse_mask("erasures", erasures)
    given = np.asarray(sorted(erasures) if isinstance(erasures, (set, frozenset)) else erasures)
    flags = np.zeros(shape, np.bool_)
    if given.dtype == np.bool_ and given.shape in (shape, shape[-1:]):
        flags[...] = _truth(given)
        return flags
    if given.dtype == np.bool_ or given.ndim != 1:
        raise ValueError(
            f"the erasures have shape {given.shape}: give a list of positions, "
            f"or booleans of shape {shape}"
        )
    positions = integers("erasures", given).tolist()
    if len(positions) == shape[-1] > 2 and set(positions) <= {0, 1}:
        raise ValueError(
            "the erasures look like a mask of 0 and 1: give it as booleans, or list the positions"
        )
    for position in positions:
        if not 0 <= position < shape[-1]:
            raise ValueError(
                f"position {position} is out of range: the positions are 0 to {shape[-1] - 1}"
            )
        flags[..., position] = True
    return flags


def raw_bytes(name: str, data: Bytes, stacklevel: int) -> bytes:
    view = memoryview(data)  # type: ignore[arg-type, unused-ignore]
    if view.itemsize != 1:
        raise TypeError(f"the {name} must be bytes or uint8, not items of {view.itemsize} bytes")
    if view.shape and sum(length > 1 for length in view.shape) > 1:
        warnings.warn(
            f"the {name} has shape {view.shape}, and its rows are joined into one packet: "
            "call once for each row, or flatten it to say that this is meant",
            stacklevel=stacklevel + 1,
        )
    return bytes(view)


def real_numbers(name: str, data: ArrayLike) -> NDArray[np.float32]:
    """A copy, with 0 for any masked entry: nothing is known there."""
    array = np.asarray(data)
    if array.dtype.kind not in "fiu":
        raise TypeError(f"the {name} must be real numbers, not {array.dtype}")
    if (mask := mask_of(data)) is not None:
        array = np.where(mask, 0, array)
    with np.errstate(over="ignore"):
        if array.dtype.kind == "f" and array.itemsize > 4 and array.ndim > 0:
            array = _rescaled(array)
        return array.astype(np.float32, order="C")


def _rescaled(words: NDArray[Any]) -> NDArray[Any]:
    """Brings each word whose values are all tiny, or all huge, into the range of float32."""
    sizes = np.abs(words)
    counts = np.isfinite(sizes) & (sizes > 0)
    least = sizes.min(axis=-1, keepdims=True, where=counts, initial=np.inf)
    most = sizes.max(axis=-1, keepdims=True, where=counts, initial=0)
    scales = np.where(most < 1e-20, most, np.where(least > 1e20, least, 1))
    rescaled: NDArray[Any] = words / np.where(scales > 0, scales, 1)
    return rescaled
