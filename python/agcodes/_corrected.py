"""What decoding has done to a word or a batch."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ._cache import cached_property
from ._inputs import Symbols

if TYPE_CHECKING:
    from ._code import Code


@dataclass(frozen=True, eq=False)
class Corrected:
    """What decoding did. For a batch, each attribute has one entry or row for each word.

    A word that could not be decoded stays in `codeword` as it was received.
    """

    _code: "Code"
    _received: Symbols
    _systematic: bool
    codeword: Symbols
    corrected: NDArray[np.int64]
    """The number of symbols changed, or -1 for a word that could not be decoded."""
    # A pickle from an earlier release may lack the last two fields.
    _proven: NDArray[np.bool_] | None = None
    # For each word an index into the names, of which the first is "" for no refusal.
    _refusals: tuple[NDArray[np.uint8], list[str]] | None = None

    @property
    def ok(self) -> NDArray[np.bool_]:
        """Whether the word was decoded."""
        return self.corrected >= 0

    @property
    def proven(self) -> NDArray[np.bool_]:
        """Whether every other codeword fits worse. If not, the answer is only likely."""
        return self.ok if self._proven is None else self._proven

    @property
    def refusal(self) -> NDArray[np.str_]:
        """Why the word was not decoded, or "" if it was.

        The reason is "past_radius", "tie", "list_radius", or for filling "contradicted" or
        "undetermined". It is "unknown" in a result that an earlier release pickled. Later releases
        may add other reasons.
        """
        indices, names = self._refusals or ((~self.ok).astype(np.uint8), ["", "unknown"])
        return np.asarray(np.array(names)[indices])

    @cached_property
    def message(self) -> Symbols:
        """The message, which can be trusted only where `ok`."""
        return self._code._messages(self.codeword, self._systematic)

    @cached_property
    def error(self) -> Symbols:
        """The received word minus the codeword; it is nonzero at the corrected positions."""
        error = self._received.astype(np.uint16, order="C")
        self._code._native.subtract(error.reshape(-1), self.codeword.astype(np.uint16).reshape(-1))
        return error.astype(self.codeword.dtype)

    def __bool__(self) -> bool:
        """Whether every word was decoded."""
        return bool(self.ok.all())

    def __repr__(self) -> str:
        return f"Corrected(ok={self.ok!r}, corrected={self.corrected!r})"
