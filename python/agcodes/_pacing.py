"""When the stream encoder sends a packet: as soon as it is full, or once its input has let it wait.

Only the time spent waiting for input counts. A slow link also holds the encoder up, but input
gathers meanwhile, and a packet that is sent part empty would slow that link further.
"""

from dataclasses import dataclass

from ._marked import Sender

_GUARD_BYTE = b"\x55"
# This many bytes at once may have filled the source's buffer, so more may be waiting behind them.
# GNU Radio's smallest buffer has 4,096 bytes, and a block writes up to half of its buffer at a time.
_BACKLOG = 1024


@dataclass(frozen=True)
class Piece:
    """A packet that carries `data_len` bytes of the input, or a guard, which carries none."""

    content: bytes
    data_len: int = 0


class Pacer:
    """Cuts a stream into packets, and puts `guard` bytes around each run of them."""

    def __init__(self, sender: Sender, flush: float, guard: int) -> None:
        self._sender = sender
        self._delay = flush
        self._guard = Piece(_GUARD_BYTE * guard)
        self._held = bytearray()
        self._is_in_run = False
        # When the held bytes, and the guard after them, are due. None until the wait begins.
        self._deadline: float | None = None
        self._was_due = False

    @property
    def is_waiting(self) -> bool:
        """Whether something is still to be sent, even if no more input comes."""
        return bool(self._held) or self._is_in_run

    def take(self, data: bytes, now: float) -> list[Piece]:
        """What to send next. Call this whenever the link is ready, with all the input that waits."""
        if data and not self._held:
            self._deadline = None
        self._held += data
        pieces = []
        while len(self._held) >= self._sender.data_len:
            pieces += self._next_packet()
        if pieces or not self.is_waiting:
            self._deadline = None
            return pieces

        if self._deadline is None:
            self._deadline, self._was_due = now + self._delay, False
        # The thread may have stalled since it looked for input, so one more look has to confirm.
        is_due = now >= self._deadline and len(data) < _BACKLOG
        if is_due and self._was_due:
            pieces = [*(self._next_packet() if self._held else []), self._guard]
            self._is_in_run = False
        self._was_due = is_due
        return pieces

    def _next_packet(self) -> list[Piece]:
        data = bytes(self._held[: self._sender.data_len])
        del self._held[: len(data)]
        guards = [] if self._is_in_run else [self._guard]
        self._is_in_run = True
        return [*guards, Piece(self._sender.packet(data), len(data))]
