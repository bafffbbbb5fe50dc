"""GNU Radio blocks that send a test pattern and measure the error rate of what returns."""

import dataclasses
import threading
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pmt  # type: ignore[import-not-found]
from gnuradio import gr  # type: ignore[import-not-found]
from numpy.typing import NDArray

import crseq

__all__ = ["ErrorRate", "Items", "Source"]

Items: TypeAlias = Literal["bits", "packed", "float", "complex"]
_Ports: TypeAlias = Sequence[NDArray[Any]]

_WORK_DONE = -1
# What guessing would score. A dead link must not show the last good rate.
_UNLOCKED_RATE = 0.5


class _Layout(NamedTuple):
    dtype: type[np.generic]
    format: crseq.Format


_LAYOUTS: dict[Items, _Layout] = {
    "bits": _Layout(np.uint8, "byte"),
    "packed": _Layout(np.uint8, "packed_msb"),
    "float": _Layout(np.float32, "nrz_f32"),
    "complex": _Layout(np.complex64, "nrz_f32"),
}


def _layout(items: Items) -> _Layout:
    if items not in _LAYOUTS:
        raise ValueError(f"items must be one of {', '.join(map(repr, _LAYOUTS))}, not {items!r}")
    return _LAYOUTS[items]


class Source(gr.sync_block):  # type: ignore[misc]
    """The pattern, without end, from position `start`.

    An item is one of "bits" (a byte, 0 or 1), "packed" (eight bits, the first highest), "float"
    (+1 or -1) and "complex" (BPSK on the real axis). An empty `join` is the default one, and
    under the rule "prbs" an empty `polynomial` is the default one.
    """

    def __init__(
        self,
        order: int = 31,
        rule: crseq.Rule = "balanced",
        join: str | None = None,
        *,
        items: Items = "bits",
        start: int = 0,
        inverted: bool = False,
        polynomial: str | None = None,
    ) -> None:
        layout = _layout(items)
        super().__init__("crseq_source", None, [layout.dtype])
        self._format = layout.format
        self._generator = crseq.Generator(
            order, rule, join or None, inverted=inverted, polynomial=polynomial or None
        )
        # Orders without positions can still start at 0.
        if start:
            self._generator.seek(start)

    def set_inverted(self, inverted: bool) -> None:
        self._generator.inverted = inverted

    def work(self, input_items: _Ports, output_items: _Ports) -> int:
        out = output_items[0]
        if out.dtype == np.complex64:
            out[:] = self._generator.read_array(len(out), self._format)
        else:
            self._generator.readinto(out, self._format)
        return len(out)


class ErrorRate(gr.sync_block):  # type: ignore[misc]
    """Locks onto the pattern at any phase and polarity, and counts its errors and slips.

    `items` is as for `Source`. A float, or the real part of a complex item, is a one if above zero.
    The optional output has the error rate so far for each item, or 0.5 while there is no lock.
    The port "report" gets `report()` as a dictionary, each time `interval` more bits have come.
    It also holds "passed" and "verdict", the truth and the text of `verdict()`.
    Any message to the port "clear" calls `clear()`.
    """

    def __init__(
        self,
        order: int = 31,
        rule: crseq.Rule = "balanced",
        join: str | None = None,
        *,
        items: Items = "bits",
        interval: int = 1_000_000,
        print_summary: bool = True,
        max_error_rate: float = 0.0,
        confidence: float = 0.95,
        print_verdict: bool = False,
        polynomial: str | None = None,
    ) -> None:
        layout = _layout(items)
        if interval < 1:
            raise ValueError(f"interval must be at least 1 bit, not {interval}")
        super().__init__("crseq_error_rate", [layout.dtype], gr.py_io_signature(0, 1, [np.float32]))
        self._items, self._format = items, layout.format
        self._checker = crseq.Checker(order, rule, join or None, polynomial=polynomial or None)
        self._interval, self._intervals_reported = interval, 0
        self._print_summary, self._print_verdict = print_summary, print_verdict
        self._refusal: str | None = None
        self._limits = max_error_rate, confidence
        # Bad limits must be refused here, and not in the scheduler's thread.
        self.verdict()
        self._port = pmt.intern("report")
        self.message_port_register_out(self._port)
        # A clear from another thread must not fall between a feed and its report.
        self._counting = threading.Lock()
        self.message_port_register_in(pmt.intern("clear"))
        self.set_msg_handler(pmt.intern("clear"), self._on_clear)

    def report(self) -> crseq.Report:
        """The counts so far. Raises ValueError if an invalid item has stopped the block."""
        return self._unless_stopped().report()

    def verdict(self) -> crseq.Verdict:
        """The verdict so far, under `max_error_rate` and `confidence`. Raises as `report` does."""
        return self._unless_stopped().verdict(*self._limits)

    def _unless_stopped(self) -> crseq.Checker:
        if self._refusal:
            raise ValueError(self._refusal)
        return self._checker

    def reset(self) -> None:
        """Drops the lock and zeroes the counts, as after a change of settings."""
        with self._counting:
            self._checker.reset()
            self._intervals_reported = 0

    def clear(self) -> bool:
        """Starts the counts and the verdict again, and keeps the lock.

        It changes nothing and returns False before the first lock, or once an invalid item has
        stopped the block. It does not wait for a lock, which would hide a link that came up late.
        """
        with self._counting:
            if self._refusal:
                return False
            try:
                self._checker.clear()
            except crseq.Error:
                return False
            self._intervals_reported = 0
        return True

    def _on_clear(self, _message: object) -> None:
        if not self.clear():
            cause = self._refusal or "the pattern has not been found yet"
            gr.logger(self.alias()).warn(f"not cleared: {cause}")

    def summary(self) -> str:
        """The counts in one line."""
        report = self.report()
        return (
            f"{'locked' if report.locked else 'NOT LOCKED'}, "
            f"{'inverted, ' if report.locked and report.inverted else ''}"
            f"error rate {report.bit_error_rate:.3e} (wrong {report.bit_errors}, "
            f"checked {report.bits_checked}, seen {report.bits_seen}), "
            f"slips {report.slips}, lock losses {report.lock_losses}"
        )

    def work(self, input_items: _Ports, output_items: _Ports) -> int:
        with self._counting:
            return self._count(input_items[0], output_items)

    def _count(self, received: NDArray[Any], output_items: _Ports) -> int:
        try:
            self._checker.feed(received.real, self._format)
        except crseq.Error:
            # An exception would end this thread alone, and leave the flowgraph waiting for it.
            cause = "not 0 or 1; is the stream packed?" if self._items == "bits" else "NaN"
            self._refusal = f"an item from number {self.nitems_read(0)} on is {cause}"
            gr.logger(self.alias()).error(self._refusal)
            return _WORK_DONE
        report = self._checker.report()
        has_rate = report.locked and report.bits_checked
        for rates in output_items:
            rates[:] = report.bit_error_rate if has_rate else _UNLOCKED_RATE
        intervals = report.bits_seen // self._interval
        if intervals > self._intervals_reported:
            self.message_port_pub(self._port, _as_message(report, self.verdict()))
        self._intervals_reported = intervals
        return len(received)

    def stop(self) -> bool:
        if self._print_summary and not self._refusal:
            print(f"{self.alias()}: {self.summary()}", flush=True)
        if self._print_verdict:
            verdict = None if self._refusal else self.verdict()
            outcome = verdict or f"FAIL: {self._refusal or verdict}"
            print(f"{self.alias()}: {outcome}", flush=True)
        return True


def _as_message(report: crseq.Report, verdict: crseq.Verdict) -> Any:
    message = pmt.to_pmt(
        {"bit_error_rate": report.bit_error_rate, "passed": verdict.passed, "verdict": str(verdict)}
    )
    for name, value in dataclasses.asdict(report).items():
        # `to_pmt` would make a C long, which has 32 bits on some hosts.
        item = pmt.from_bool(value) if isinstance(value, bool) else pmt.from_uint64(value)
        message = pmt.dict_add(message, pmt.intern(name), item)
    return message
