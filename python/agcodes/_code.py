"""Codes, on one word or on a batch with one word a row."""

import json
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _inputs, _native, _side_info
from ._corrected import Corrected
from ._inputs import Symbols, UndecodableError, Words

Encoding = Literal["systematic", "evaluation"]
DecoderKind = Literal["fast", "matrix"]


def _is_systematic(encoding: str) -> bool:
    return _inputs.is_first("encoding", encoding, "systematic", "evaluation")


def _method(strategy: str, decoder: str) -> tuple[str, bool]:
    """The strategy's name, and whether it is to run on the fast decoder."""
    return strategy, _inputs.is_first("decoder", decoder, "fast", "matrix")


class _Trace(dict[str, Any]):
    """A dictionary that can draw itself."""

    _source: tuple["Code", list[int], list[int]]

    def _repr_html_(self) -> str:
        code, word, erasures = self._source
        return code._native.trace_page(word, erasures)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """IPython's plain text, which a notebook stores too. The entries would be megabytes."""
        printer.text(self["text"] if len(self["text"]) < 10_000 else self["text"][:10_000] + "…")


class Code:
    """The code with this name, such as ``"hermitian:q=4,k=32"``, or that of a preset.

    Words and messages are NumPy arrays, lists or bytes of symbols, either one word or a
    2-D batch. Results are arrays of uint8, or of uint16 above GF(256). Inputs are never
    changed, batches use all cores, and other Python threads keep running meanwhile.

    Damage past the radius can pass for a codeword: zeros, an inverted word and long constant
    runs mostly do. A `Codec` with `checksum=True` catches that.
    """

    def __init__(self, name: str) -> None:
        self._native = _native.Code(name)
        (
            self._name,
            self._field,
            self._n,
            self._k,
            self._radius,
            self._genus,
            self._modulus,
            self._backend,
        ) = self._native.parameters()

    @property
    def name(self) -> str:
        """The name in its standard spelling."""
        return self._name

    @property
    def field(self) -> int:
        """The size of the field: symbols run from 0 to one less."""
        return self._field

    @property
    def n(self) -> int:
        """The length of a codeword."""
        return self._n

    @property
    def k(self) -> int:
        """The length of a message."""
        return self._k

    @property
    def distance(self) -> int:
        """The best known lower bound on the minimum distance."""
        return self._native.distance()

    @property
    def radius(self) -> int:
        """The number of errors that are always corrected."""
        return self._radius

    @property
    def max_erasures(self) -> int:
        """A word is corrected whenever 2 * errors + erasures is at most this."""
        return self._native.max_erasures()

    @property
    def max_burst(self) -> int:
        """The longest run of random errors that the strategy "bursts" mends wherever it lies."""
        return self._native.max_burst()

    @property
    def notes(self) -> list[str]:
        """Sentences on how the name was read, where its writer may have meant something else."""
        return self._native.notes()

    @property
    def list_radius(self) -> int:
        """The most errors that the strategy "list:errors=T" takes."""
        return self._native.list_radius()

    def list_radius_with(self, multiplicity: int, list_size: int) -> int | None:
        """The errors that Guruswami and Sudan's method guarantees with these parameters."""
        return self._native.list_radius_with(
            _inputs.whole_number("multiplicity", multiplicity),
            _inputs.whole_number("list_size", list_size),
        )

    @property
    def equation(self) -> str | None:
        """The curve's equation as it was read: in GF(9), a 4 in the name is α + 1."""
        return self._native.equation()

    @property
    def genus(self) -> int | None:
        """The genus of the curve; None for a Reed-Muller code."""
        return self._genus

    @property
    def backend(self) -> str:
        """The instruction set in use, which AGCODES_SIMD can choose."""
        return self._backend

    def encode(self, message: Words, *, encoding: Encoding = "systematic") -> Symbols:
        """The codeword of a message, or of each row of a batch."""
        systematic = _is_systematic(encoding)
        _inputs.refuse_mask("message", message)
        array = self._integers("message", message, self.k)
        symbols = _inputs.in_field(array, self.field, copy=False)
        count = len(array) if array.ndim == 2 else 1
        words = self._native.encode(symbols.reshape(-1), count, systematic)
        return words.reshape(*array.shape[:-1], self.n)

    def correct(
        self,
        word: Words,
        erasures: ArrayLike | None = None,
        *,
        strategy: str = "hard",
        reliabilities: ArrayLike | None = None,
        runners_up: Words | None = None,
        llrs: bool = False,
        encoding: Encoding = "systematic",
        decoder: DecoderKind = "fast",
    ) -> Corrected:
        """Corrects a word, or each row of a batch, and reports each one's outcome or refusal.

        `strategy` is "hard", "fill", "bursts", "list:errors=T", "gmd" or "chase" with an optional
        ":trials=N", or "osd:order=N". Every strategy takes every kind of input:

        - `erasures` lists unreliable positions, or is a boolean array like `word`. Masked entries of
          a masked array count too. Beside soft input, an erased symbol has reliability 0.
        - `reliabilities` has a number, 0 or more, for each symbol. `runners_up` may add the second
          most likely value of each.
        - With `llrs=True`, over GF(2**m), `word` holds m values log(P(0) / P(1)) for each symbol,
          the most significant bit first.
        """
        systematic, method = _is_systematic(encoding), _method(strategy, decoder)
        received, side_info = self._received(word, erasures, reliabilities, runners_up, llrs)
        outcomes, symbols = self._native.correct(received.reshape(-1), side_info, method, None)
        counts, proven, refusals = (array.reshape(received.shape[:-1]) for array in outcomes[:3])
        codewords, names = symbols.reshape(received.shape), ["", *outcomes[3]]
        return Corrected(self, received, systematic, codewords, counts, proven, (refusals, names))

    def decode(
        self,
        word: Words,
        erasures: ArrayLike | None = None,
        *,
        strategy: str = "hard",
        reliabilities: ArrayLike | None = None,
        runners_up: Words | None = None,
        llrs: bool = False,
        encoding: Encoding = "systematic",
        decoder: DecoderKind = "fast",
    ) -> Symbols:
        """The message of a received word, or of each row of a batch. The arguments are `correct`'s.

        Raises UndecodableError if any word fails.
        """
        systematic, method = _is_systematic(encoding), _method(strategy, decoder)
        words, side_info = self._received(word, erasures, reliabilities, runners_up, llrs, False)
        outcomes, messages = self._native.correct(words.reshape(-1), side_info, method, systematic)
        if failed := np.flatnonzero(outcomes[0] < 0).tolist():
            which = f"{len(failed)} of {len(words)} words" if words.ndim == 2 else "the word"
            first = f"in row {failed[0]}, " if words.ndim == 2 else ""
            raise UndecodableError(
                f"{which} cannot be decoded: {first}{outcomes[4]}; "
                "Code.correct reports failures without raising",
                failed,
            )
        return messages.reshape(*words.shape[:-1], self.k)

    def candidates(
        self,
        word: Words,
        erasures: ArrayLike | None = None,
        *,
        strategy: str,
        reliabilities: ArrayLike | None = None,
        runners_up: Words | None = None,
        llrs: bool = False,
        encoding: Encoding = "systematic",
        decoder: DecoderKind = "fast",
    ) -> list[Any]:
        """A `Corrected` for each codeword that the strategy finds, the best first.

        The arguments are `correct`'s. The list may be empty, and only its first entry can be `proven`.
        A word that the strategy cannot take, as with too many erasures, raises UndecodableError.
        A batch gives a list of such lists, with None for such a word.
        """
        systematic, method = _is_systematic(encoding), _method(strategy, decoder)
        received, side_info = self._received(word, erasures, reliabilities, runners_up, llrs)
        lengths, (outcomes, symbols) = self._native.candidates(
            received.reshape(-1), side_info, method
        )
        decoded = outcomes[0] >= 0
        found = zip(
            symbols.reshape(-1, self.n), outcomes[0][decoded], outcomes[1][decoded], strict=True
        )
        no_refusal = np.zeros((), np.uint8), [""]

        def next_entry(row: Symbols) -> Corrected:
            codeword, count, proven = next(found)
            return Corrected(
                self, row, systematic, codeword, np.asarray(count), np.asarray(proven), no_refusal
            )

        lists = [
            None if length is None else [next_entry(row) for _ in range(length)]
            for row, length in zip(received.reshape(-1, self.n), lengths, strict=True)
        ]
        if received.ndim == 2:
            return lists
        if lists[0] is None:
            raise UndecodableError(f"the word cannot be decoded: {outcomes[4]}", [0])
        return lists[0]

    def fill(
        self, word: Words, erasures: ArrayLike | None = None, *, encoding: Encoding = "systematic"
    ) -> Corrected:
        """Short for `correct` with `strategy="fill"`."""
        return self.correct(word, erasures, strategy="fill", encoding=encoding)

    def correct_bursts(
        self, word: Words, erasures: ArrayLike | None = None, *, encoding: Encoding = "systematic"
    ) -> Corrected:
        """Short for `correct` with `strategy="bursts"`."""
        return self.correct(word, erasures, strategy="bursts", encoding=encoding)

    def list_decode(
        self,
        word: Words,
        errors: int,
        erasures: ArrayLike | None = None,
        *,
        encoding: Encoding = "systematic",
    ) -> list[Any]:
        """Short for `candidates` with `strategy="list:errors=T"`."""
        strategy = f"list:errors={_inputs.whole_number('errors', errors)}"
        return self.candidates(word, erasures, strategy=strategy, encoding=encoding)

    def correct_soft(
        self,
        word: Words,
        reliabilities: ArrayLike,
        *,
        strategy: str = "gmd",
        encoding: Encoding = "systematic",
    ) -> Corrected:
        """Short for `correct` with `reliabilities`."""
        if reliabilities is None:
            raise TypeError("the reliabilities must be real numbers, not None")
        return self.correct(word, strategy=strategy, reliabilities=reliabilities, encoding=encoding)

    def correct_llrs(
        self, llrs: ArrayLike, *, strategy: str = "gmd", encoding: Encoding = "systematic"
    ) -> Corrected:
        """Short for `correct` with `llrs=True`."""
        return self.correct(llrs, strategy=strategy, llrs=True, encoding=encoding)

    def trace(self, word: Words, erasures: ArrayLike | None = None) -> dict[str, Any]:
        """Every round of the matrix decoder on one word; the key "text" tells it in words.

        Jupyter displays it with pictures.
        """
        received, side_info = self._received(word, erasures)
        if received.ndim != 1:
            raise ValueError(f"a trace takes one word, not a batch of shape {received.shape}")
        positions = [] if side_info.erased is None else np.flatnonzero(side_info.erased).tolist()
        trace = _Trace(json.loads(self._native.trace(received.tolist(), positions)))
        trace._source = self, received.tolist(), positions
        return trace

    def bounds(self) -> dict[str, Any]:
        """Every distance bound with its witness, as `agcodes bounds --json` prints them."""
        record: dict[str, Any] = json.loads(self._native.bounds())
        return record

    def generator_matrix(self) -> Symbols:
        """k independent rows that span the code."""
        return _inputs.in_field(self._native.matrix(True), self.field, copy=False)

    def parity_check_matrix(self) -> Symbols:
        """n - k independent rows that span the dual code."""
        return _inputs.in_field(self._native.matrix(False), self.field, copy=False)

    def message_positions(self) -> list[int]:
        """Where systematic encoding puts the message."""
        return self._native.message_positions()

    def points(self) -> list[tuple[int, ...]]:
        """The evaluation point of each position."""
        return [tuple(point) for point in self._native.points()]

    def places(self) -> list[str]:
        """Each position's place as a divisor names it, which tells the branches at a point apart."""
        return self._native.places()

    def basis(self) -> list[str]:
        """The functions that span the code, or the checks of a dual code, before any shortening."""
        return self._native.basis()

    def _integers(self, name: str, data: Words, length: int) -> NDArray[Any]:
        _inputs.check_galois_field(data, self.field, self._modulus)
        array = _inputs.integers(name, data)
        _inputs.check_shape(name, array, length)
        return array

    def _received(
        self,
        word: Words,
        erasures: ArrayLike | None,
        reliabilities: ArrayLike | None = None,
        runners_up: Words | None = None,
        llrs: bool = False,
        copy: bool = True,
    ) -> tuple[Symbols, _side_info.SideInfo]:
        """The hard decisions, in the shape of the word or the batch, and their side information."""
        if _side_info.has_llrs(llrs, reliabilities, runners_up):
            return self._received_llrs(word, erasures)
        array = self._integers("word", word, self.n)
        erased = _side_info.erased_symbols(word, erasures, array.shape)
        if erased is not None:
            outside = (array < 0) | (array > self.field - 1)
            array, copy = np.where(erased & outside, 0, array), False
        symbols, second = _inputs.in_field(array, self.field, copy), None
        if runners_up is not None:
            given = self._integers("array of runners_up", runners_up, self.n)
            second = _inputs.in_field(given, self.field, copy=False)
        return symbols, _side_info.for_symbols("word", array.shape, erased, reliabilities, second)

    def _received_llrs(
        self, llrs: Any, erasures: ArrayLike | None
    ) -> tuple[Symbols, _side_info.SideInfo]:
        bits = self.field.bit_length() - 1
        if self.field != 1 << bits:
            raise ValueError(f"LLRs need a field of 2**m elements, not GF({self.field})")
        values = _inputs.real_numbers("LLRs", llrs)
        _inputs.check_shape("array of LLRs", values, self.n * bits, "values")
        by_symbol = values.reshape(*values.shape[:-1], self.n, bits)
        side_info = _side_info.for_bits(by_symbol, erasures)
        decisions = (by_symbol < 0) @ (1 << np.arange(bits)[::-1])
        return _inputs.in_field(decisions, self.field, copy=False), side_info

    def _messages(self, words: Symbols, systematic: bool) -> Symbols:
        messages = self._native.messages(words.reshape(-1), systematic)
        return messages.reshape(*words.shape[:-1], self.k)

    def __reduce__(self) -> tuple[type["Code"], tuple[str]]:
        return type(self), (self.name,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return self.name

    def _repr_html_(self) -> str:
        return self._native.page()

    def __repr__(self) -> str:
        return f"Code({self.name!r})"
