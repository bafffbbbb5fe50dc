import array
import copy
import math
import sys
from typing import get_args

import numpy as np
import pytest
from common import VECTORS, encode, read_text, to_bytes

import crseq
from crseq import Checker, Generator


def report_of(data, *arguments, **options):
    checker = Checker(31)
    checker.feed(data, *arguments, **options)
    return checker.report()


TEXT = read_text(Generator(31), 4000)
DAMAGED = TEXT[:2000] + crseq.complement(TEXT[2000]) + TEXT[2001:]


@pytest.mark.parametrize("vector", VECTORS, ids=str)
def test_it_follows_each_vector_and_what_comes_after(vector):
    generator = Generator(vector.order, vector.rule, vector.join)
    generator.window = vector.bits[-vector.order :]
    checker = Checker(vector.order, vector.rule, vector.join)
    checker.feed(vector.bits[: -vector.order])
    checker.feed(generator.read(3 * vector.order + 16))
    report = checker.report()
    assert (report.locked, report.bit_errors, report.slips) == (True, 0, 0)


@pytest.mark.parametrize("format", get_args(crseq.Format))
def test_one_flipped_bit_is_one_error_in_every_format(format):
    samples = encode(DAMAGED, format)
    report = report_of(samples, format)
    assert (report.locked, report.bits_seen, report.bit_errors) == (True, 4000, 1)
    assert report.bit_error_rate == 1 / report.bits_checked
    assert report_of(samples.tobytes(), format) == report


def test_every_kind_of_data_gives_the_same_report():
    expected, bits = report_of(DAMAGED), encode(DAMAGED, "byte")
    for data in [to_bytes(DAMAGED), bits, bits.tolist(), bits == 1, np.repeat(bits, 2)[::2]]:
        assert report_of(data) == expected
    assert report_of(to_bytes(DAMAGED) + b"junk", bit_count=4000) == expected


@pytest.mark.parametrize(
    ("level", "format"), [(1e-60, "nrz_f32"), (200, "nrz_i8"), (0.3, "nrz_i16")]
)
def test_samples_are_sliced_before_they_are_narrowed(level, format):
    samples = encode(DAMAGED, "nrz_i8").astype(type(level)) * level
    assert report_of(samples, format) == report_of(DAMAGED)


@pytest.mark.parametrize("dtype", ["i1", "u1", "<i2", ">u2", "<u4", ">i4", "<u8"])
@pytest.mark.parametrize(
    ("format", "byte_order"), [("packed_msb", "big"), ("packed_lsb", "little")]
)
def test_words_are_read_by_value_from_either_end(dtype, format, byte_order):
    text, dtype = DAMAGED[:3968], np.dtype(dtype)
    width, step = 8 * dtype.itemsize, 1 if byte_order == "big" else -1
    values = [int(text[i : i + width][::step], 2) for i in range(0, len(text), width)]
    words = np.array(values, f"u{dtype.itemsize}").astype(dtype)
    assert report_of(words, format, byte_order=byte_order) == report_of(text)
    strided = np.repeat(words, 2)[::2]
    assert report_of(strided, format, byte_order=byte_order, bit_count=999) == report_of(text[:999])


def test_packed_bytes_may_lie_in_any_array():
    data, expected = to_bytes(DAMAGED), report_of(DAMAGED)
    assert report_of(np.frombuffer(data, np.int8), "packed_msb") == expected
    assert report_of(np.array(list(data), np.uint32), "packed_msb") == expected
    assert report_of(np.frombuffer(data, "<u4"), byte_order="little") == expected
    assert report_of(array.array("I", data), byte_order=sys.byteorder) == expected


def test_polarity_is_reported():
    assert not report_of(TEXT).inverted
    assert report_of(crseq.complement(TEXT)).inverted


@pytest.mark.parametrize("slip", [31, -7])
def test_a_slip_has_a_size_and_a_position(slip):
    checker = Checker(31)
    assert (checker.position(), checker.last_slip()) == (None, None)
    checker.feed(TEXT[:2000] + TEXT[2000 + slip :])
    assert (checker.report().slips, checker.last_slip(), checker.position()) == (1, slip, 3999)


def flipped(indices, bit_count=40_000):
    bits = Generator(31, "balanced").read_array(bit_count)
    bits[indices] ^= 1
    return bits


def test_slips_and_bursts_are_totalled():
    bits, checker = flipped([0, 3000, 3005, 3020, 9000, 9001]), Checker(31, "balanced")
    checker.feed(np.concatenate([bits[:15_000], bits[15_009:25_000], bits[24_996:]]))
    report = checker.report()
    assert (report.bit_errors, report.bursts, report.longest_burst) == (6, 2, 21)
    assert (report.bits_dropped, report.bits_inserted, report.unsized_slips) == (9, 4, 0)


@pytest.mark.parametrize("piece", [40_000, 777])
def test_errors_are_listed_however_the_stream_is_cut(piece):
    indices = [0, 77, 300, 20_000, 39_999]
    bits = flipped(indices)
    roomy, tight = (Checker(31, "balanced", list_errors=count) for count in (100, 2))
    for start in range(0, bits.size, piece):
        roomy.feed(bits[start : start + piece])
        tight.feed(bits[start : start + piece])
    assert roomy.errors().tolist() == indices
    assert (tight.errors().tolist(), tight.report()) == (indices[:2], roomy.report())
    twin = roomy.copy()
    roomy.reset()
    assert (roomy.errors().size, twin.errors().tolist()) == (0, indices)


def test_taking_errors_makes_room_and_gives_none_that_a_slip_takes_back():
    indices = list(range(500, 400_000, 1000))
    bits, taken = flipped(indices, 401_000), []
    checker = Checker(31, "balanced", list_errors=300)
    for piece in np.array_split(np.delete(bits, 200_000), 3001):
        checker.feed(piece)
        taken += checker.take_errors().tolist()
    assert len(taken) > 300
    assert taken + checker.errors().tolist() == [index - (index > 200_000) for index in indices]


def test_errors_are_listed_only_on_request():
    with pytest.raises(ValueError, match="list_errors="):
        Checker(31).errors()
    with pytest.raises(ValueError, match="list_errors must not be negative"):
        Checker(31, list_errors=-1)


def test_positions_have_a_limit():
    for ask in [Checker(7, "pcr4").position, Checker(65).last_slip]:
        with pytest.raises(crseq.Error, match="knows positions"):
            ask()


@pytest.mark.parametrize("duplicate", [Checker.copy, copy.copy, copy.deepcopy])
def test_a_copy_outlives_a_reset(duplicate):
    checker = Checker(31)
    checker.feed(DAMAGED[:3000])
    twin = duplicate(checker)
    checker.reset()
    twin.feed(DAMAGED[3000:])
    assert twin.report() == report_of(DAMAGED)
    assert checker.report() == Checker(31).report()
    assert math.isnan(checker.report().bit_error_rate)


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ("0102", {}, "symbol"),
        ([0, 1, 2], {}, "symbol"),
        ([0, 1, 257], {}, "symbol"),
        ([0, 1, 0.5], {}, "symbol"),
        ([1, -1], {}, "symbol"),
        ([1, math.nan], {"format": "nrz_f32"}, "symbol"),
        ([1, math.nan], {"format": "nrz_i8"}, "symbol"),
        (np.array([1, math.nan], np.float32), {"format": "nrz_f32"}, "symbol"),
        (np.array([256], np.uint32), {"format": "packed_msb"}, "symbol.*give byte_order"),
        (np.array([256], np.uint32), {}, "symbol.*'packed_msb'.*give byte_order"),
        (np.array([200], np.uint8), {}, "symbol.*name the array's format"),
        (np.array([1]), {"byte_order": "native"}, "unknown byte_order"),
        (np.array([1]), {"byte_order": "big", "format": "byte"}, "for the packed formats"),
        (np.array([1.0]), {"byte_order": "big"}, "must be integers"),
        ([1, 2], {"byte_order": "big"}, "needs an array of words"),
        (b"1234", {"byte_order": "big"}, "needs an array of words"),
        ("01", {"format": "packed_msb"}, "a str has the format 'ascii'"),
        (b"123", {"format": "nrz_i16"}, "whole number"),
        (b"1", {"bit_count": 9}, "holds 8 bits"),
        (b"1", {"bit_count": -1}, "negative"),
        (b"1", {"bit_count": 2**64 + 1}, "overflows"),
    ],
)
def test_bad_data_changes_nothing(data, options, cause):
    checker = Checker(31)
    with pytest.raises(ValueError, match=cause):
        checker.feed(data, **options)
    assert checker.report().bits_seen == 0


def test_idle_bits_are_the_lead_in_that_was_idle():
    report = report_of("0" * 500 + "1011001110001" + TEXT)
    assert (report.idle_bits, report.bits_checked, report.bits_seen) == (500, 4000, 4513)


def test_clear_starts_the_counts_and_the_list_again():
    bits, checker = Generator(17, "prbs").read_array(9000), Checker(17, "prbs", list_errors=9)
    bits[[1000, 3999, 4500]] ^= 1
    checker.feed(bits[:5])
    with pytest.raises(ValueError, match="not locked"):
        checker.clear()
    checker.feed(bits[5:4000])
    assert checker.errors().tolist() == [1000, 3999]
    checker.clear()
    assert checker.report().locked and checker.errors().size == 0
    checker.feed(bits[4000:])
    report = checker.report()
    assert (report.bits_checked, report.bit_errors, report.settled_errors) == (5000, 1, 1)
    assert 500 < report.settled_checked == report.bits_settled
    assert checker.take_errors().tolist() == [500]
