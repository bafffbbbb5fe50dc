import re

import numpy as np
import pytest
from scipy.signal import max_len_seq

import crseq
from crseq import Checker, Generator

STANDARD = {
    7: [6],
    9: [5],
    11: [9],
    13: [12, 2, 1],
    15: [14],
    20: [3],
    23: [18],
    29: [27],
    31: [28],
    58: [39],
}
COUNT = 100_000


def scipys_bits(order, lags, state=None):
    """scipy counts a tap from the oldest bit, and a lag is counted from the next."""
    return max_len_seq(order, state, COUNT, [order - lag for lag in lags])[0]


@pytest.mark.parametrize("order", STANDARD)
def test_scipy_gives_the_standard_patterns(order):
    generator, checker = Generator(order, "prbs"), Checker(order, "prbs", list_errors=9)
    np.testing.assert_array_equal(generator.read_array(COUNT), scipys_bits(order, STANDARD[order]))
    bits = scipys_bits(order, STANDARD[order], list(map(int, generator.window)))
    np.testing.assert_array_equal(generator.read_array(COUNT), bits)
    bits[[0, 5000, 5001]] ^= 1
    checker.feed(bits)
    assert checker.errors().tolist() == [0, 5000, 5001]


@pytest.mark.parametrize(
    "polynomial", ["x^3+x^1+1", "x^8+x^7+x^2+x^1+1", "x^32+x^22+x^2+x^1+1", "x^63+x^62+1"]
)
def test_scipy_gives_other_polynomials(polynomial):
    order, *lags = map(int, re.findall(r"\^(\d+)", polynomial))
    bits = Generator(order, "prbs", polynomial=polynomial).read_array(COUNT)
    np.testing.assert_array_equal(bits, scipys_bits(order, lags))


@pytest.mark.parametrize("order", range(3, 64))
def test_every_order_has_a_default(order):
    generator = Generator(order, "prbs")
    _, *lags = (int(power or 1) for power in re.findall(r"x\^?(\d*)", generator.polynomial))
    np.testing.assert_array_equal(generator.read_array(COUNT), scipys_bits(order, lags))


def test_scipys_own_taps_are_the_reciprocal_polynomial():
    """Its default at order 7 is the tap 6, which gives PRBS7 backwards."""
    theirs, prbs7 = max_len_seq(7)[0], Generator(7, "prbs").read_array(127)
    assert Generator(7, "prbs", polynomial="x^7+x+1").read_array(127).tolist() == theirs.tolist()
    assert crseq.is_equivalent(crseq.reverse(theirs), prbs7)


@pytest.mark.parametrize("make", [Generator, Checker])
def test_attributes_tell_the_polynomial(make):
    made = make(9, "prbs", polynomial="1 + X^4 + x^9").copy()
    assert (made.polynomial, made.join, made.period) == ("x^9+x^4+1", None, 511)
    assert repr(made) == f"<crseq.{make.__name__} order=9 rule='prbs' polynomial='x^9+x^4+1'>"
    assert make(13, "prbs").polynomial == "x^13+x^12+x^2+x+1"
    assert make(5, "pcr3", "0011").polynomial is None


def test_a_large_position_is_taken_modulo_the_odd_period():
    generator = Generator(31, "prbs")
    generator.seek(10**30)
    assert generator.tell() == generator.locate(generator.window) == 10**30 % (2**31 - 1)


def test_a_high_order_seeks_but_does_not_locate():
    generator = Generator(58, "prbs")
    generator.seek(1_234_567_890 + 10**30 * generator.period)
    assert (generator.next_bits(64), generator.tell()) == (0xB9FF6582D1B1F925, 1_234_567_954)
    generator.window = generator.window
    for call in [generator.tell, lambda: generator.locate(generator.window)]:
        with pytest.raises(crseq.Error, match="seek at every order but locate"):
            call()


def test_a_period_is_analysed_where_any_length_will_do():
    generator = Generator(11, "prbs")
    period = generator.read_array(generator.period)
    assert (generator.tell(), crseq.balance(period).ones, crseq.is_cr(period)) == (0, 1024, False)
    with pytest.raises(crseq.Error, match="power of two"):
        crseq.linear_complexity(period)


@pytest.mark.parametrize("make", [Generator, Checker])
@pytest.mark.parametrize(
    ("arguments", "polynomial", "cause"),
    [
        ((64, "prbs"), None, "3 to 63"),
        ((7, "prbs"), "", "malformed"),
        ((7, "prbs"), "x^7+x^6+1\0junk", "malformed"),
        ((7, "prbs"), "x^9+x^5+1", "degree"),
        ((7, "prbs"), "x^7+x^5+1", "not primitive"),
        ((7, "prbs"), 0xC1, "polynomial must be a str"),
        ((7,), "x^7+x^6+1", "needs the rule 'prbs'"),
        ((7, "prbs", "001011"), "x^7+x^6+1", "no join"),
    ],
)
def test_bad_patterns(make, arguments, polynomial, cause):
    with pytest.raises(ValueError, match=cause):
        make(*arguments, polynomial=polynomial)


def test_the_window_of_zeros_is_refused():
    generator = Generator(7, "prbs")
    with pytest.raises(crseq.Error, match="all zeros"):
        generator.window = "0000000"
    assert generator.window == "1111111"
