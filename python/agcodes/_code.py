"""Codes, on one word or on a batch with one word a row."""

import json
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _inputs, _native
from ._cache import cached_property
from ._inputs import Symbols, UndecodableError, Words

Encoding = Literal["systematic", "evaluation"]
DecoderKind = Literal["fast", "matrix"]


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
    _proven: NDArray[np.bool_] | None = None

    @property
    def ok(self) -> NDArray[np.bool_]:
        """Whether the word was decoded."""
        return self.corrected >= 0

    @property
    def proven(self) -> NDArray[np.bool_]:
        """Whether no other codeword fits as well. If not, the answer is only likely."""
        return self.ok if self._proven is None else self._proven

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
        """The longest run of random errors that `correct_bursts` mends wherever it lies."""
        return self._native.max_burst()

    @property
    def notes(self) -> list[str]:
        """Sentences on how the name was read, where its writer may have meant something else."""
        return self._native.notes()

    @property
    def list_radius(self) -> int:
        """The most errors that `list_decode` takes."""
        return self._native.list_radius()

    def list_radius_with(self, multiplicity: int, list_size: int) -> int | None:
        """The errors that Guruswami and Sudan's method guarantees with these, whatever the work."""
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
        systematic = _inputs.is_first("encoding", encoding, "systematic", "evaluation")
        _inputs.refuse_mask("message", message)
        array = self._integers("message", message, self.k)
        symbols = _inputs.in_field(array, self.field, copy=False)
        count = len(array) if array.ndim == 2 else 1
        words = self._native.encode(symbols.reshape(-1), count, systematic)
        return words.reshape(*array.shape[:-1], self.n)

    def decode(
        self,
        word: Words,
        erasures: ArrayLike | None = None,
        *,
        encoding: Encoding = "systematic",
        decoder: DecoderKind = "fast",
    ) -> Symbols:
        """The message of a received word, or of each row of a batch.

        `erasures` lists unreliable positions, or is a boolean array like `word`; masked
        entries of a masked array count too. Raises UndecodableError if any word fails.
        """
        fast = _inputs.is_first("decoder", decoder, "fast", "matrix")
        systematic = _inputs.is_first("encoding", encoding, "systematic", "evaluation")
        words, erased = self._received(word, erasures, copy=False)
        counts, messages = self._native.decode(words.reshape(-1), erased, fast, systematic)
        failed = np.flatnonzero(counts < 0).tolist()
        if failed:
            which = f"{len(failed)} of {counts.size} words" if words.ndim == 2 else "the word"
            raise UndecodableError(
                f"{which} cannot be decoded: 2 * errors + erasures must be at most "
                f"{self.max_erasures}; Code.correct reports failures without raising",
                failed,
            )
        return messages.reshape(*words.shape[:-1], self.k)

    def correct(
        self,
        word: Words,
        erasures: ArrayLike | None = None,
        *,
        encoding: Encoding = "systematic",
        decoder: DecoderKind = "fast",
    ) -> Corrected:
        """As `decode`, but reports each word's corrections or failure."""
        fast = _inputs.is_first("decoder", decoder, "fast", "matrix")
        received, erased = self._received(word, erasures)
        decoded = self._native.correct(received.reshape(-1), erased, fast)
        return self._result(received, decoded, encoding)

    def fill(
        self, word: Words, erasures: ArrayLike | None = None, *, encoding: Encoding = "systematic"
    ) -> Corrected:
        """Takes the known symbols as right, and fills the erasures if exactly one codeword fits.

        That mostly works for up to n - k erasures, but few checks are then left to notice an error.
        """
        received, erased = self._received(word, erasures)
        return self._result(received, self._native.fill(received.reshape(-1), erased), encoding)

    def correct_bursts(
        self, word: Words, erasures: ArrayLike | None = None, *, encoding: Encoding = "systematic"
    ) -> Corrected:
        """As `correct`, and where that fails it looks for a burst of up to `max_burst` symbols.

        Such an answer is not `proven`. Regular damage, such as an inverted run, can give a wrong
        answer of either kind; a `Codec` with `checksum=True` catches that.
        """
        received, erased = self._received(word, erasures)
        decoded, proven = self._native.correct_bursts(received.reshape(-1), erased)
        return self._result(received, decoded, encoding, proven)

    def list_decode(
        self,
        word: Words,
        errors: int,
        erasures: ArrayLike | None = None,
        *,
        encoding: Encoding = "systematic",
    ) -> list[Any]:
        """A `Corrected` for each codeword within so many errors, the nearest first.

        The list is complete, and may be empty. Its first entry is `proven` unless the second is as
        near. Erased symbols do not count as errors, but with them fewer than `list_radius` are on
        offer. A word with too many raises UndecodableError.

        A batch gives a list of such lists, with None for a word with too many erasures.
        """
        systematic = _inputs.is_first("encoding", encoding, "systematic", "evaluation")
        received, erased = self._received(word, erasures)
        most = _inputs.whole_number("errors", errors)
        lengths, symbols = self._native.list_decode(received.reshape(-1), erased, most)
        words = received.reshape(-1, self.n)
        known = np.ones(words.shape, bool) if erased is None else erased.reshape(words.shape) == 0
        codewords = iter(symbols.reshape(-1, self.n))

        def entries(row: int, length: int) -> list[Corrected]:
            found = list(islice(codewords, length))
            changes = [codeword != words[row] for codeword in found]
            distances = [int(changed[known[row]].sum()) for changed in changes]
            return [
                Corrected(
                    self,
                    words[row],
                    systematic,
                    codeword,
                    np.asarray(changes[rank].sum(), np.int64),
                    np.asarray(rank == 0 and distances[0] not in distances[1:]),
                )
                for rank, codeword in enumerate(found)
            ]

        lists = [entries(*item) if item[1] >= 0 else None for item in enumerate(lengths.tolist())]
        if received.ndim == 2:
            return lists
        if lists[0] is None:
            raise UndecodableError(
                f"beside the word's {self.n - known.sum()} erasures, a list cannot reach {most} "
                "errors; ask for fewer, or try Code.fill",
                [0],
            )
        return lists[0]

    def correct_soft(
        self,
        word: Words,
        reliabilities: ArrayLike,
        *,
        strategy: str = "gmd",
        encoding: Encoding = "systematic",
    ) -> Corrected:
        """Soft decoding from a reliability, 0 or more, for each symbol.

        `strategy` is "gmd" or "chase", optionally followed by ":trials=N", or "osd:order=N".
        """
        received, erased = self._received(word, None)
        evidence = _inputs.real_numbers("reliabilities", reliabilities)
        if evidence.shape != received.shape:
            raise ValueError(
                f"the reliabilities have shape {evidence.shape}, but the word has {received.shape}"
            )
        if erased is not None:
            evidence[erased.reshape(evidence.shape) != 0] = 0
        decoded, proven = self._native.correct_soft(
            received.reshape(-1), evidence.reshape(-1), False, strategy
        )
        return self._result(received, decoded, encoding, proven)

    def correct_llrs(
        self, llrs: ArrayLike, *, strategy: str = "gmd", encoding: Encoding = "systematic"
    ) -> Corrected:
        """Soft decoding over GF(2**m) from m values log(P(0) / P(1)) for each symbol.

        Each symbol's most significant bit comes first. `strategy` is as for `correct_soft`;
        "osd:order=3" gains the most on short codes.
        """
        bits = self.field.bit_length() - 1
        if self.field != 1 << bits:
            raise ValueError(f"LLRs need a field of 2**m elements, not GF({self.field})")
        evidence = _inputs.real_numbers("LLRs", llrs)
        _inputs.check_shape("array of LLRs", evidence, self.n * bits, "values")
        signs = evidence.reshape(*evidence.shape[:-1], self.n, bits) < 0
        received = _inputs.in_field(signs @ (1 << np.arange(bits)[::-1]), self.field, copy=False)
        decoded, proven = self._native.correct_soft(
            received.reshape(-1), evidence.reshape(-1), True, strategy
        )
        return self._result(received, decoded, encoding, proven)

    def trace(self, word: Words, erasures: ArrayLike | None = None) -> dict[str, Any]:
        """Every round of the matrix decoder on one word; the key "text" tells it in words.

        Jupyter displays it with pictures.
        """
        received, erased = self._received(word, erasures)
        if received.ndim != 1:
            raise ValueError(f"a trace takes one word, not a batch of shape {received.shape}")
        positions = [] if erased is None else np.flatnonzero(erased).tolist()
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
        """The same as a divisor names them, which tells the branches at one point apart."""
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
        self, word: Words, erasures: ArrayLike | None, copy: bool = True
    ) -> tuple[Symbols, NDArray[np.uint8] | None]:
        """The word, and flat flags for its erased symbols."""
        array = self._integers("word", word, self.n)
        erased = None if erasures is None else _inputs.erasure_flags(erasures, array.shape)
        if (masked := _inputs.mask_of(word)) is not None:
            erased = masked if erased is None else erased | masked
        if erased is None:
            return _inputs.in_field(array, self.field, copy), None
        outside = (array < 0) | (array > self.field - 1)
        symbols = _inputs.in_field(np.where(erased & outside, 0, array), self.field, copy=False)
        return symbols, erased.reshape(-1).view(np.uint8)

    def _result(
        self,
        received: Symbols,
        decoded: tuple[NDArray[np.int64], Symbols],
        encoding: str,
        proven: NDArray[np.bool_] | None = None,
    ) -> Corrected:
        systematic = _inputs.is_first("encoding", encoding, "systematic", "evaluation")
        counts, words = decoded[0].reshape(received.shape[:-1]), decoded[1].reshape(received.shape)
        flags = None if proven is None else proven.reshape(counts.shape)
        return Corrected(self, received, systematic, words, counts, flags)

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
