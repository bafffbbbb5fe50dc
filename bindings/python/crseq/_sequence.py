"""The order, the rule and the join or polynomial, which choose a sequence."""

from collections.abc import Callable
from typing import Any, ClassVar, Literal, SupportsIndex, TypeAlias, TypeVar, get_args

from ._arguments import choice, join_argument, natural, order_argument
from ._library import Handle, check, ffi, lib, text

Rule: TypeAlias = Literal["pcr3", "pcr4", "plain", "balanced", "prbs"]

_RULES = {name: getattr(lib, f"CRSEQ_RULE_{name.upper()}") for name in get_args(Rule)}

_Self = TypeVar("_Self", bound="SequenceObject")


class SequenceObject:
    """What a generator and a checker have in common."""

    __slots__ = ("__weakref__", "_handle", "_join", "_order", "_rule")

    # The C functions that make a handle, free it and give its join.
    _CALLS: ClassVar[tuple[Callable[..., int], Callable[..., None], Callable[..., int]]]

    def _open(
        self, order: SupportsIndex, rule: Rule, join: str | None, polynomial: str | None = None
    ) -> None:
        number, rule_number = order_argument(order), choice(rule, "rule", _RULES)
        if polynomial is not None:
            if rule != "prbs" or join is not None:
                raise ValueError("a polynomial needs the rule 'prbs', and no join")
            join = polynomial
        names = ("polynomial", "x^7+x^6+1") if rule == "prbs" else ()
        init, free, get_join = self._CALLS
        self._handle = Handle(init, free, number, rule_number, join_argument(join, *names))
        if rule == "prbs":
            spelt = ffi.new("char[]", lib.CRSEQ_MAX_POLYNOMIAL_SIZE)
            self._handle.call(get_join, spelt, len(spelt))
            join = text(spelt)
        # As in C, the join of a PRBS is its polynomial.
        self._order, self._rule, self._join = number, rule, join or None

    def _cloned(self: _Self, clone: Callable[..., int]) -> _Self:
        twin = object.__new__(type(self))
        twin._handle = self._handle.clone(clone)
        twin._order, twin._rule, twin._join = self._order, self._rule, self._join
        return twin

    @property
    def order(self) -> int:
        """The number of bits in a window."""
        return self._order

    @property
    def rule(self) -> Rule:
        """The successor rule."""
        return self._rule

    @property
    def join(self) -> str | None:
        """The join as it was given: None for the default, and under "plain" and "prbs"."""
        return None if self._rule == "prbs" else self._join

    @property
    def polynomial(self) -> str | None:
        """The polynomial of a PRBS, given or default, such as "x^7+x^6+1". Otherwise None."""
        return self._join if self._rule == "prbs" else None

    @property
    def period(self) -> int:
        """The bits after which the stream repeats: 2**order, or one fewer under "prbs"."""
        return (1 << self._order) - (self._rule == "prbs")

    def copy(self: _Self) -> _Self:
        raise NotImplementedError

    def __copy__(self: _Self) -> _Self:
        return self.copy()

    def __deepcopy__(self: _Self, memo: dict[int, Any]) -> _Self:
        return self.copy()

    def __repr__(self) -> str:
        name, kind = type(self).__name__, "polynomial" if self._rule == "prbs" else "join"
        return f"<crseq.{name} order={self._order} rule={self._rule!r} {kind}={self._join!r}>"


def join_from_index(order: SupportsIndex, index: SupportsIndex) -> str:
    """Returns the join whose first half is `index` in binary. Number 0 is the default.

    An order has 2**((order - 1) // 2) joins, and `index` must also be below 2**64.
    """
    number = natural(index, "index")
    if number >> 64:
        raise ValueError("index must be below 2**64; write a later join out as a str")
    join = ffi.new("char[]", lib.CRSEQ_MAX_ORDER)
    check(lib.crseq_join_from_index(order_argument(order), number, join, len(join)))
    return text(join)
