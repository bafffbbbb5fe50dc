import pickle
import sys

import numpy as np
import pytest

import crseq
from crseq import Checker, Generator


@pytest.mark.parametrize("make", [Generator, Checker])
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((2**32 + 5,), "order is out of range"),
        ((2**64 + 5,), "order is out of range"),
        ((5 - 2**32,), "order is out of range"),
        ((4097,), "order is out of range"),
        ((6,), "even order"),
        ((7, "balanced"), "9 to 63"),
        ((65, "balanced"), "9 to 63"),
        ((5.0,), "order must be an integer, not float"),
        (("5",), "order must be an integer, not str"),
        ((5, "pcr5"), "unknown rule 'pcr5'; use one of 'pcr3'"),
        ((5, ["pcr3"]), "unknown rule"),
        ((5, "pcr3", ""), "wrong length"),
        ((5, "pcr3", "0011\0junk"), "the join"),
        ((5, "pcr3", "00\N{DEGREE SIGN}1"), "a character other than"),
        ((5, "pcr3", "0001"), "complement-reverse"),
        ((5, "pcr3", 11), "join must be a str"),
        ((5, "plain", "0011"), "has no join"),
    ],
)
def test_bad_sequences(make, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        make(*arguments)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda g: g.read(-1), "nbytes must not be negative"),
        (lambda g: g.read(1.5), "nbytes must be an integer"),
        (lambda g: g.read(2**64 + 1), "size overflows"),
        (lambda g: g.read(sys.maxsize), "size overflows"),
        (lambda g: g.read(1, threads=-1), "threads must not be negative"),
        (lambda g: g.read_array(-8), "bit_count must not be negative"),
        (lambda g: g.read_array(2**64 + 8), "size overflows"),
        (lambda g: g.read_array(sys.maxsize, "nrz_f32"), "size overflows"),
        (lambda g: g.read_array(3, "pam4_gray"), "even bit count"),
        (lambda g: g.read_array(8, "hex"), "unknown format 'hex'"),
        (lambda g: g.readinto(b"1234"), "read-only"),
        (lambda g: g.readinto(np.frombuffer(b"1234", np.uint8)), "read-only"),
        (lambda g: g.readinto([0, 0]), "not list"),
        (lambda g: g.readinto(np.zeros(8, np.uint8)[::2]), "not contiguous"),
        (lambda g: g.readinto(np.zeros((2, 2), np.uint8, "F")), "not contiguous"),
        (lambda g: g.readinto(np.zeros(8, object)), "writes uint8, not object"),
        (lambda g: g.readinto(np.zeros(8, np.float32)), "writes uint8, not float32"),
        (lambda g: g.readinto(np.zeros(8), "nrz_f32"), "writes float32, not float64"),
        (lambda g: g.readinto(np.zeros(8, np.uint8), "nrz_i8"), "writes int8, not uint8"),
        (lambda g: g.readinto(np.zeros(8, np.dtype("i2").newbyteorder()), "nrz_i16"), "writes"),
        (lambda g: g.readinto(bytearray(5), "nrz_i16"), "whole number of nrz_i16 samples"),
        (lambda g: g.next_bits(0), "1 to 64"),
        (lambda g: g.next_bits(65), "1 to 64"),
        (lambda g: g.next_bits(2**32 + 8), "1 to 64"),
        (lambda g: g.next_bits(8.0), "count must be an integer"),
        (lambda g: g.seek(-1), "position must not be negative"),
        (lambda g: g.seek(2.0**53), "position must be an integer"),
        (lambda g: g.locate("0101"), "whole window"),
        (lambda g: g.locate("000000"), "do not continue"),
        (lambda g: g.locate(b"\0", bit_count=9), "holds 8 bits"),
        (lambda g: g.locate(b"\0", bit_count=-1), "must not be negative"),
        (lambda g: setattr(g, "window", "010101"), "has 5 bits, not 6"),
        (lambda g: setattr(g, "window", "01021"), "index 3"),
    ],
)
def test_a_bad_call_leaves_the_generator_alone(call, cause):
    generator = Generator(5)
    with pytest.raises(ValueError, match=cause):
        call(generator)
    assert generator.read(4).hex() == "fb5cc520"


@pytest.mark.parametrize("arguments", [(65,), (33, "pcr4")])
def test_positions_have_a_limit(arguments):
    generator = Generator(*arguments)
    for call in [generator.tell, lambda: generator.seek(2**64), lambda: generator.locate("0" * 65)]:
        with pytest.raises(crseq.Error, match="positions exist up to order 63"):
            call()


@pytest.mark.parametrize(
    ("order", "index", "cause"),
    [(5, 4, "no join"), (5, -1, "negative"), (255, 2**64, "below"), (2**32 + 5, 0, "out of range")],
)
def test_bad_join_numbers(order, index, cause):
    with pytest.raises(ValueError, match=cause):
        crseq.join_from_index(order, index)


def test_a_wrong_type_is_also_a_type_error():
    with pytest.raises(TypeError):
        Generator(None)


def test_an_error_keeps_its_status_through_a_pickle():
    with pytest.raises(crseq.Error) as caught:
        Generator(6)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.status, str(copy)) == (crseq.Error, -3, str(caught.value))
