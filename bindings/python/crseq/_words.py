"""Bus words: 1 to 64 bits of the stream in each integer."""

import dataclasses
from typing import Any, SupportsIndex

import numpy as np

from ._arguments import unsigned
from ._library import lib, outputs


@dataclasses.dataclass(frozen=True, init=False)
class WordFormat:
    """A format for words of `width` bits, 1 to 64, each in an integer of `word_size` bytes.

    `word_size` is 1, 2, 4 or 8, and by default the least that will do. A word lies `shift` bits
    up, and its first bit is its highest unless `lsb_first`. The integer's other bits are written
    as zeros and ignored when read.
    """

    width: int
    shift: int
    word_size: int
    lsb_first: bool

    def __init__(
        self,
        width: SupportsIndex,
        *,
        shift: SupportsIndex = 0,
        word_size: SupportsIndex | None = None,
        lsb_first: bool = False,
    ) -> None:
        width = unsigned(width, "width", 32, lib.CRSEQ_ERROR_WORD_DOES_NOT_FIT)
        shift = unsigned(shift, "shift", 32, lib.CRSEQ_ERROR_WORD_DOES_NOT_FIT)
        if word_size is None:
            word_size = next((size for size in (1, 2, 4) if width + shift <= 8 * size), 8)
        word_size = unsigned(word_size, "word_size", 32, lib.CRSEQ_ERROR_WORD_SIZE)
        vars(self).update(width=width, shift=shift, word_size=word_size, lsb_first=bool(lsb_first))
        format_number(self)

    @property
    def dtype(self) -> "np.dtype[Any]":
        """The unsigned integer that holds a word."""
        return np.dtype(f"u{self.word_size}")


def format_number(words: WordFormat) -> int:
    """The number that C knows the format by. It refuses a word that does not fit."""
    fields = words.width, words.shift, words.word_size, words.lsb_first
    return outputs(lib.crseq_word_format, *fields)[0]
