import math
import pickle

import numpy as np
import pytest

import crseq
from crseq import Checker, Failure, Generator, error_rate_bound

CLEAN = Generator(31, "balanced").read_array(100_000)
WRONG = CLEAN ^ (np.arange(CLEAN.size) == 7000)
NOISE = np.random.default_rng(1).integers(0, 2, 5000, np.uint8)


def verdict_on(pieces, *limits):
    checker = Checker(31, "balanced")
    for piece in pieces:
        checker.feed(piece)
    return checker.verdict(*limits)


@pytest.mark.parametrize(
    ("pieces", "limits"),
    [
        ([CLEAN], ()),
        ([CLEAN ^ 1], (0,)),
        ([CLEAN], (3e-5,)),
        ([CLEAN], (2.9e-5, 0.9)),
        ([WRONG], (np.float32(4.8e-5),)),
    ],
)
def test_a_pass_is_true(pieces, limits):
    verdict = verdict_on(pieces, *limits)
    assert verdict and (verdict.passed, verdict.failures, str(verdict)) == (True, (), "pass")


@pytest.mark.parametrize(
    ("pieces", "limits", "failure", "message"),
    [
        ([], (), Failure.NOT_FOUND, "the pattern was not found"),
        ([NOISE], (1,), Failure.NOT_FOUND, "the pattern was not found"),
        ([CLEAN, NOISE], (1,), Failure.LOCK_LOST, "the lock was lost"),
        ([CLEAN[:900], CLEAN[903:]], (), Failure.SLIPPED, "the stream slipped"),
        ([NOISE, CLEAN], (1,), Failure.UNCHECKED, "neither checked nor idle"),
        ([WRONG], (), Failure.ERRORS, "more bits are wrong"),
        ([CLEAN], (2.9e-5,), Failure.TOO_SHORT, "too few bits"),
    ],
)
def test_each_failure_is_false(pieces, limits, failure, message):
    verdict = verdict_on(pieces, *limits)
    assert not verdict and (verdict.passed, verdict.failures) == (False, (failure,))
    assert message in str(failure) == str(verdict)


def test_several_failures_are_all_told_and_survive_a_pickle():
    verdict = verdict_on([WRONG[:900], WRONG[903:]])
    assert verdict.failures == (Failure.SLIPPED, Failure.ERRORS)
    assert str(verdict) == f"the stream slipped; {Failure.ERRORS}"
    saved = pickle.dumps(verdict)
    assert pickle.loads(saved) == verdict and b"crseq._" not in saved


def test_the_bound_is_the_poisson_limit():
    assert error_rate_bound(0, 10**6) * 10**6 == pytest.approx(-math.log(0.05))
    assert error_rate_bound(np.uint64(10), 2**64 - 1, 0.99) * 2**64 == pytest.approx(20.1446802)
    assert error_rate_bound(1, 2) == 1.0


@pytest.mark.parametrize("bad", [math.nan, -1e-9, 1.1, math.inf, 10**400, "0.5", None])
def test_bad_limits_are_refused(bad):
    kind = crseq.Error if isinstance(bad, int | float) else TypeError
    with pytest.raises(kind, match=r"error.rate"):
        Checker(31).verdict(max_error_rate=bad)
    with pytest.raises(kind, match="confidence"):
        Checker(31).verdict(confidence=bad)
    with pytest.raises(kind, match="confidence"):
        error_rate_bound(0, 1, confidence=bad)


@pytest.mark.parametrize("counts", [(0, 0), (3, 2), (-1, 9), (0, -1), (2**64, 9), (0, 2**64 + 9)])
def test_counts_that_make_no_rate_are_refused(counts):
    with pytest.raises(crseq.Error, match="make no rate"):
        error_rate_bound(*counts)
