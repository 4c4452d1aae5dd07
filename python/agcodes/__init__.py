"""Algebraic-geometry error-correcting codes.

>>> import agcodes
>>> codec = agcodes.Codec("frame", checksum=True)
>>> packet = bytearray(codec.encode(b"hello, noisy world"))
>>> packet[:100] = bytes(100)
>>> codec.decode(packet)
b'hello, noisy world'

>>> code = agcodes.Code("hermitian:q=2,G=3Q")
>>> word = code.encode([1, 2, 3])
>>> word[:2] = 0
>>> code.decode(word).tolist()
[1, 2, 3]
"""

from ._code import Code
from ._codec import Codec, Report
from ._corrected import Corrected
from ._curve import curve
from ._inputs import UndecodableError
from ._native import __version__
from ._reader import DamagedStreamError, Reader
from ._semigroup import semigroup
from ._simulate import simulate
from ._streams import protect, recover, verify
from ._writer import Writer

__all__ = [
    "Code",
    "Codec",
    "Corrected",
    "DamagedStreamError",
    "Reader",
    "Report",
    "UndecodableError",
    "Writer",
    "__version__",
    "curve",
    "protect",
    "recover",
    "semigroup",
    "simulate",
    "verify",
]
