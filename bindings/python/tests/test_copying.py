import copy
import pickle

import pytest
from common import PACKAGE, VECTORS, read_text

import crseq
from crseq import Checker, Generator

PICKLERS = [
    lambda generator, protocol=protocol: pickle.loads(pickle.dumps(generator, protocol))
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1)
]


@pytest.mark.parametrize("duplicate", [Generator.copy, copy.copy, copy.deepcopy, *PICKLERS])
@pytest.mark.parametrize(
    "arguments",
    [
        (7, "pcr4", "001011"),
        (63,),
        (4095,),
        (64, "plain"),
        (9, "balanced", "01101001"),
        (63, "balanced"),
        (58, "prbs"),
        (9, "prbs", "x^9+x^4+1"),
    ],
)
def test_a_copy_goes_on_by_itself(duplicate, arguments):
    generator = Generator(*arguments, inverted=True)
    generator.read_array(12345)
    twin = duplicate(generator)
    assert (repr(twin), twin.inverted) == (repr(generator), True)
    expected = generator.read(1000)
    del generator
    assert twin.read(1000) == expected


@pytest.mark.parametrize("join", [None, ""])
def test_the_plain_rule_resumes_from_its_attributes(join):
    saved = Generator(12, "plain", join)
    saved.read(7)
    resumed = Generator(saved.order, saved.rule, saved.join)
    resumed.window = saved.window
    assert (resumed.join, resumed.read(99)) == (None, saved.read(99))


def test_the_first_pickle_still_loads():
    """The file is a promise to users who saved a generator: never write it again."""
    generator = pickle.loads((PACKAGE / "tests/generator-v1.pickle").read_bytes())
    vector = next(vector for vector in VECTORS if vector.position == 1234567)
    assert (generator.order, generator.join, generator.tell()) == (21, vector.join, 1234567)
    assert read_text(generator, len(vector.bits)) == crseq.complement(vector.bits)


def test_the_first_balanced_pickle_still_loads():
    """This file is such a promise too."""
    generator = pickle.loads((PACKAGE / "tests/generator-v1-balanced.pickle").read_bytes())
    assert (generator.rule, generator.tell()) == ("balanced", 1234567890)
    assert generator.next_bits(64) == 0xD8C983922271BABB


def test_the_first_prbs_pickle_still_loads():
    """This file is such a promise too."""
    generator = pickle.loads((PACKAGE / "tests/generator-v1-prbs.pickle").read_bytes())
    vector = next(vector for vector in VECTORS if (vector.order, vector.rule) == (16, "prbs"))
    assert (generator.rule, generator.polynomial, generator.tell()) == ("prbs", vector.join, 40000)
    assert read_text(generator, len(vector.bits)) == crseq.complement(vector.bits)


def test_the_first_report_still_loads():
    report = pickle.loads((PACKAGE / "tests/report-v1.pickle").read_bytes())
    counts = {"bits_seen": 9, "bits_checked": 8, "bit_errors": 3, "slips": 2, "lock_losses": 1}
    assert report == crseq.Report(locked=True, inverted=False, **counts)
    assert (report.settled_checked, report.settled_errors) == (0, 0)


def test_a_pickle_names_no_private_module():
    for value in [Generator(5), Checker(5).report(), crseq.balance("01"), crseq.is_cr]:
        assert b"crseq._" not in pickle.dumps(value)


def test_a_later_state_is_refused():
    state = Generator(5).__getstate__() | {"version": 1000}
    with pytest.raises(ValueError, match="later crseq"):
        Generator(5).__setstate__(state)


def test_a_checker_refuses_to_be_pickled():
    with pytest.raises(TypeError, match="pickle its report"):
        pickle.dumps(Checker(5))
