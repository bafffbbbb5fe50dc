import multiprocessing
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import crseq
from crseq import Checker, Generator


def test_threads_that_share_a_generator_get_each_piece_once():
    size, count = 20_000, 400
    shared, alone = Generator(31), Generator(31)

    def take(_):
        twin = shared.copy()
        assert twin.locate(twin.window) == twin.tell()
        return shared.read(size)

    with ThreadPoolExecutor(4) as pool:
        pieces = sorted(pool.map(take, range(count)))
    assert pieces == sorted(alone.read(size) for _ in range(count))
    assert shared.tell() == alone.tell()


def test_threads_that_share_a_checker_lose_no_bits():
    period, checker = Generator(17).read(2**14), Checker(17)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(checker.feed, [period] * 400))
    report = checker.report()
    assert (report.bits_seen, report.bit_errors, report.slips) == (400 * 2**17, 0, 0)


def in_a_forked_child(function):
    child = multiprocessing.get_context("fork").Process(target=function, daemon=True)
    child.start()
    child.join(20)
    child.kill()
    assert child.exitcode == 0


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("make", [Generator, Checker])
def test_a_forked_child_is_refused_only_what_was_in_use(make):
    busy, quiet = make(5), Generator(5)
    entered, forked = threading.Event(), threading.Event()

    def long_call(_):
        entered.set()
        forked.wait()
        return 0

    def child():
        for call in [busy.reset, busy.copy]:
            with pytest.raises(RuntimeError, match="forked while another thread"):
                call()
        assert quiet.read(4).hex() == "fb5cc520"
        make(5).reset()

    with ThreadPoolExecutor(1) as pool:
        pool.submit(busy._handle.call, long_call)
        entered.wait()
        try:
            in_a_forked_child(child)
        finally:
            forked.set()
    busy.reset()
    in_a_forked_child(busy.reset)


PERIOD = Generator(23).read(1 << 20)
BUFFER = bytearray(len(PERIOD))
GENERATOR, CHECKER = Generator(23), Checker(23)


@pytest.mark.parametrize(
    "call",
    [
        lambda: GENERATOR.read(1 << 20),
        lambda: GENERATOR.readinto(BUFFER),
        lambda: GENERATOR.read_array(1 << 22),
        lambda: CHECKER.feed(PERIOD),
        lambda: crseq.is_de_bruijn(PERIOD),
    ],
)
def test_bulk_calls_release_the_gil(call):
    """With forced switches off, the main thread runs only if the worker's calls let it."""
    main_ran, seen = [], []

    def work():
        for _ in range(2000):
            call()
            if main_ran:
                seen.append(True)
                return

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker = threading.Thread(target=work)
        worker.start()
        main_ran.append(True)
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert seen
