"""The sample formats, and Python's data as buffers in them."""

import functools
import mmap
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple, SupportsIndex, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._arguments import WrongTypeError, choice, integer, length
from ._library import Error, ffi, lib, outputs, with_cure
from ._words import WordFormat, format_number

Format: TypeAlias = Literal[
    "packed_msb", "packed_lsb", "byte", "ascii", "nrz_i8", "nrz_i16", "nrz_f32", "pam4_gray"
]
ByteOrder: TypeAlias = Literal["big", "little"]
RawBytes: TypeAlias = bytes | bytearray | memoryview | mmap.mmap
Samples: TypeAlias = str | RawBytes | NDArray[Any] | Sequence[float]

_Result = TypeVar("_Result")

_WORDS = "for packed words wider than a byte, give byte_order='big' or 'little'"
_NAME_THE_FORMAT = f"name the array's format, such as 'packed_msb' or 'nrz_i8'; {_WORDS}"


class Layout(NamedTuple):
    name: str
    number: int
    dtype: "np.dtype[Any]"  # NumPy 1.21 cannot evaluate this.
    bits_per_sample: int

    @property
    def is_packed(self) -> bool:
        return self.name.startswith("packed")

    def size(self, bit_count: int) -> int:
        return outputs(lib.crseq_format_size, self.number, bit_count)[0]

    def bits_in(self, size: int) -> int:
        """The bits that `size` bytes hold."""
        sample_count, spare = divmod(size, self.dtype.itemsize)
        if spare:
            raise ValueError(f"{size} bytes are not a whole number of {self.name} samples")
        return length(sample_count * self.bits_per_sample, "the bit count")


LAYOUTS = {
    name: Layout(name, getattr(lib, f"CRSEQ_FORMAT_{name.upper()}"), np.dtype(dtype), bits)
    for name, dtype, bits in [
        ("packed_msb", "uint8", 8),
        ("packed_lsb", "uint8", 8),
        ("byte", "uint8", 1),
        ("ascii", "uint8", 1),
        ("nrz_i8", "int8", 1),
        ("nrz_i16", "int16", 1),
        ("nrz_f32", "float32", 1),
        ("pam4_gray", "uint8", 2),
    ]
}
PACKED = LAYOUTS["packed_msb"]


def layout_of(format: Format | WordFormat) -> Layout:
    if isinstance(format, WordFormat):
        return _word_layout(format)
    return choice(format, "format", LAYOUTS)


@functools.lru_cache
def _word_layout(words: WordFormat) -> Layout:
    return Layout("word", format_number(words), words.dtype, words.width)


def is_raw(data: object) -> bool:
    """Whether `data` is bytes, as opposed to numbers that have a type."""
    if isinstance(data, memoryview):
        return data.format in ("B", "c")
    return isinstance(data, (bytes, bytearray, mmap.mmap))


def writable(buffer: Any, layout: Layout) -> Any:
    """The bytes of `buffer` for C, if samples in `layout` can be written to it."""
    is_usual = type(buffer) is bytearray or (
        type(buffer) is np.ndarray and buffer.dtype is layout.dtype and buffer.flags.carray
    )
    return ffi.from_buffer(buffer if is_usual else _writable_view(buffer, layout))


def _writable_view(buffer: Any, layout: Layout) -> memoryview:
    try:
        view = memoryview(buffer)
    except TypeError:
        kind = type(buffer).__name__
        raise WrongTypeError(f"the buffer must be a bytearray or an array, not {kind}") from None
    if view.readonly:
        raise WrongTypeError("the buffer is read-only; pass a bytearray or a writable array")
    if not view.c_contiguous:
        raise ValueError("the buffer is not contiguous in C order; pass one that is")
    if isinstance(buffer, np.ndarray) or not is_raw(view):
        dtype = np.asarray(view).dtype
        holds_a_word = layout.name == "word" and dtype.itemsize == layout.dtype.itemsize
        is_words = dtype.kind in "iu" and (layout.is_packed or (holds_a_word and dtype.isnative))
        is_flags = layout.name == "byte" and dtype.kind in "biu" and dtype.itemsize == 1
        if not (dtype == layout.dtype or dtype == "S1" or is_words or is_flags):
            raise ValueError(f"format {layout.name!r} writes {layout.dtype}, not {dtype}")
    return view


def pass_samples(
    call: Callable[..., _Result],
    data: Samples,
    format: Format | WordFormat | None,
    bit_count: SupportsIndex | None,
    byte_order: ByteOrder | None,
) -> _Result:
    """Gives `call` received data as C takes it: the format, bit count, pointer and size."""
    if byte_order is not None:
        format = "packed_msb" if format is None else format
        if not layout_of(format).is_packed:
            raise ValueError(f"byte_order is for the packed formats, not {format!r}")
        data = words_as_bytes(data, byte_order)
    try:
        layout, samples, count = readable(data, format, bit_count)
        pointer = ffi.from_buffer(samples)
        return call(layout.number, count, pointer, len(pointer))
    except Error as error:
        may_be_packed = format in (None, "packed_msb", "packed_lsb") and not (
            isinstance(data, str) or is_raw(data)
        )
        if error.status == lib.CRSEQ_ERROR_INVALID_SYMBOL and may_be_packed:
            raise with_cure(error, _NAME_THE_FORMAT if format is None else _WORDS) from None
        raise


def readable(
    data: Samples, format: Format | WordFormat | None, bit_count: SupportsIndex | None
) -> tuple[Layout, NDArray[Any], int]:
    """The layout of `data`, its samples side by side, and the number of bits to take."""
    if isinstance(data, str):
        if format not in (None, "ascii"):
            raise ValueError(f"a str has the format 'ascii', not {format!r}")
        data, format = data.encode("ascii", "replace"), "ascii"
    samples: NDArray[Any]
    if isinstance(data, RawBytes) and is_raw(data):
        layout = PACKED if format is None else layout_of(format)
        view = memoryview(data)
        samples = np.frombuffer(view if view.c_contiguous else view.tobytes(), np.uint8)
    else:
        layout = layout_of("byte" if format is None else format)
        samples = _words(data, layout) if layout.name == "word" else _converted(data, layout)
    available = layout.bits_in(samples.nbytes)
    wanted = available if bit_count is None else length(bit_count, "bit_count")
    if wanted > available:
        raise ValueError(f"bit_count is {wanted}, but the data holds {available} bits")
    return layout, samples, wanted


def words_as_bytes(words: object, byte_order: ByteOrder) -> NDArray[np.uint8]:
    """The bytes of each word's value in `byte_order`, however the array stores them."""
    mark: Literal["<", ">"] = choice(byte_order, "byte_order", {"big": ">", "little": "<"})
    # Bytes and lists do not say how wide a word is.
    if is_raw(words) or isinstance(words, (str, list, tuple, range)):
        kind = type(words).__name__
        raise WrongTypeError(f"byte_order needs an array of words such as uint32, not {kind}")
    array = _numbers(words)
    if array.dtype.kind not in "iu":
        raise WrongTypeError(f"packed words must be integers, not {array.dtype}")
    return np.ascontiguousarray(array, array.dtype.newbyteorder(mark)).view(np.uint8)


def _numbers(data: object) -> NDArray[Any]:
    array = np.asarray(data)
    if array.ndim == 0 or array.dtype.kind not in "biuf":
        kind = f"an array of {array.dtype}" if array.ndim else type(data).__name__
        raise WrongTypeError(f"bits must be a str, bytes or an array of numbers, not {kind}")
    if array.ndim != 1:
        raise ValueError(f"an array of bits must have one dimension, not {array.ndim}")
    return array


def _words(data: object, layout: Layout) -> NDArray[Any]:
    dtype = layout.dtype
    if isinstance(data, (list, tuple, range)):
        # NumPy would round some lists of 64-bit numbers to floats.
        values = [integer(value, "a word") for value in data]
        if any(value >> 8 * dtype.itemsize for value in values):
            raise ValueError(f"a word is negative or too large for {dtype}")
        return np.array(values, dtype)
    array = _numbers(data)
    # An array of another size may hold one word in each element, or the words' raw bytes.
    if array.dtype.kind not in "iu" or array.dtype.itemsize != dtype.itemsize:
        raise ValueError(
            f"this word format reads {dtype}, not {array.dtype}; "
            "convert the array, or give the format another word_size"
        )
    return np.ascontiguousarray(array, dtype)


def _converted(data: object, layout: Layout) -> NDArray[Any]:
    array = _numbers(data)
    if array.dtype == layout.dtype:
        return np.ascontiguousarray(array)
    if array.dtype == np.int8 and layout.is_packed:
        return np.ascontiguousarray(array).view(np.uint8)
    if layout.name.startswith("nrz"):
        # Sliced before the cast, which would turn 1e-60 into 0 or 200 into -56.
        converted = (array > 0).astype(layout.dtype)
        is_valid = not np.isnan(array).any()
    else:
        with np.errstate(invalid="ignore"):
            converted = array.astype(layout.dtype)
        is_valid = np.array_equal(converted, array)
    if not is_valid:
        raise Error(lib.CRSEQ_ERROR_INVALID_SYMBOL)
    return converted
