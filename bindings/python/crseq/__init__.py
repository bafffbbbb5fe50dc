"""Generate, seek and check CR de Bruijn sequences, and PRBS patterns.

>>> Generator(5).read(4).hex()
'fb5cc520'

The sequences are no keystream: `order` bits reveal the state.
"""

from ._analysis import (
    Balance,
    HalfFlaw,
    RepeatedWindow,
    balance,
    canonical_offset,
    find_half_flaw,
    find_repeated_window,
    has_max_complexity,
    is_cr,
    is_de_bruijn,
    is_equivalent,
    linear_complexity,
)
from ._checker import Checker
from ._formats import Format
from ._generator import Generator
from ._library import VERSION as _VERSION
from ._library import Error
from ._report import Report
from ._sequence import Rule, join_from_index
from ._transforms import (
    canonicalize,
    complement,
    complement_reverse,
    join_half,
    reverse,
    rotate_left,
    shorten_runs,
    split,
    swap_one_runs,
    swap_zero_runs,
)
from ._verdict import Failure, Verdict, error_rate_bound
from ._words import WordFormat

__version__: str = _VERSION

__all__ = [
    "Balance",
    "Checker",
    "Error",
    "Failure",
    "Format",
    "Generator",
    "HalfFlaw",
    "RepeatedWindow",
    "Report",
    "Rule",
    "Verdict",
    "WordFormat",
    "balance",
    "canonical_offset",
    "canonicalize",
    "complement",
    "complement_reverse",
    "error_rate_bound",
    "find_half_flaw",
    "find_repeated_window",
    "has_max_complexity",
    "is_cr",
    "is_de_bruijn",
    "is_equivalent",
    "join_from_index",
    "join_half",
    "linear_complexity",
    "reverse",
    "rotate_left",
    "shorten_runs",
    "split",
    "swap_one_runs",
    "swap_zero_runs",
]

# A pickle names its class or function by module, and only this module's name is a promise.
for _name in set(__all__) - {"Format", "Rule"}:
    globals()[_name].__module__ = __name__
