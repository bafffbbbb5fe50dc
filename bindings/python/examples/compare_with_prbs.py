"""Draws the running sum, autocorrelation and spectrum of each CR rule and of a PRBS."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

import crseq

Signal = NDArray[np.float64]

# None is the default one.
POLYNOMIALS = {7: None, 9: None, 11: None, 15: None, 17: "x^17+x^14+1", 23: None}
SPECTRUM_BANDS = 512
RULE_NAMES: dict[crseq.Rule, str] = {"balanced": "balanced", "pcr3": "PCR3", "pcr4": "PCR4"}
MIN_BALANCED_ORDER = 9


def one_period(order: int, rule: crseq.Rule) -> Signal:
    polynomial = POLYNOMIALS[order] if rule == "prbs" else None
    generator = crseq.Generator(order, rule, polynomial=polynomial)
    return generator.read_array(generator.period, "nrz_i8").astype(np.float64)


def power(signal: Signal) -> Signal:
    """The power of each spectral line, scaled so that white noise would average 1."""
    return np.asarray(np.abs(np.fft.rfft(signal)) ** 2 / signal.size, np.float64)


def autocorrelation(signal: Signal) -> Signal:
    """Cyclic, and 1 at lag 0."""
    return np.asarray(np.fft.irfft(power(signal), signal.size), np.float64)


def draw_column(column: list[Axes], signal: Signal, order: int, colour: str) -> None:
    sums, lags, spectrum = column
    sums.plot(np.arange(signal.size) / signal.size, np.cumsum(signal), colour, linewidth=0.8)
    sums.set_xlabel("position (periods)")

    shown = autocorrelation(signal)[: 6 * order + 1]
    lags.vlines(np.arange(shown.size), 0, shown, colour, linewidth=1)
    lags.plot(shown, ".", color=colour, markersize=3)
    lags.set_xticks(range(0, shown.size, order))
    lags.set_xlabel("lag (bits)")

    lines = power(signal)[1:]
    bands = np.array_split(lines, min(SPECTRUM_BANDS, lines.size // 2))
    decibels = 10 * np.log10([band.mean() for band in bands])
    spectrum.plot((np.arange(len(bands)) + 0.5) / len(bands) / 2, decibels, colour, linewidth=0.8)
    spectrum.set_xlabel("frequency (cycles per bit)")


def describe(signal: Signal, order: int) -> str:
    first_half = signal[: signal.size // 2]
    return (
        f"running sum spans {np.ptp(np.cumsum(signal)):.0f}, "
        f"first half {np.mean(first_half > 0):.1%} ones, "
        f"autocorrelation at lag {order} {autocorrelation(signal)[order]:.5f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path, help="the file to write, such as compare.png")
    parser.add_argument("--order", type=int, choices=POLYNOMIALS, default=15)
    arguments = parser.parse_args()
    order = arguments.order
    signals = {
        f"crseq {name}, order {order}": one_period(order, rule)
        for rule, name in RULE_NAMES.items()
        if rule != "balanced" or order >= MIN_BALANCED_ORDER
    }
    signals[f"PRBS{order}"] = one_period(order, "prbs")
    figure = Figure(figsize=(13, 7.5), layout="constrained")
    grid = figure.subplots(3, len(signals), sharey="row")
    for index, (name, signal) in enumerate(signals.items()):
        print(f"{name}: {describe(signal, order)}")
        grid[0, index].set_title(name)
        draw_column(list(grid[:, index]), signal, order, f"C{index}")
    for row, label in enumerate(["running sum", "autocorrelation", "mean power in band (dB)"]):
        grid[row, 0].set_ylabel(label)
    for axes in grid.flat:
        axes.grid(alpha=0.3)
    figure.savefig(arguments.picture, dpi=100)


if __name__ == "__main__":
    main()
