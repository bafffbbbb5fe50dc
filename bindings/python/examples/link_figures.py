"""Measures what a link sees of one period of each rule and of a PRBS, and prints a table."""

import argparse
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

import crseq

Bytes = NDArray[np.uint8]
Signal = NDArray[np.float64]

# What needs a signal of floats is measured on stretches spread evenly over the period.
STRETCHES, STRETCH_BITS = 16, 1 << 18
EQUALISER_TAPS, EQUALISER_BITS, TRUE_ERROR_RATE = 127, 1 << 16, 0.01
SPECTRUM_BANDS = 512

BYTE_SUMS = np.cumsum(
    2 * np.unpackbits(np.arange(256, dtype=np.uint8)).reshape(256, 8).astype(int) - 1, axis=1
)


def running_sum_span(packed: Bytes) -> int:
    total = least = most = 0
    for piece in np.array_split(packed, 256):
        sums = BYTE_SUMS[:, -1][piece]
        before = total + np.cumsum(sums) - sums
        least = min(least, int((before + BYTE_SUMS.min(axis=1)[piece]).min()))
        most = max(most, int((before + BYTE_SUMS.max(axis=1)[piece]).max()))
        total += int(sums.sum())
    return most - least


def worst_shares(packed: Bytes, lengths: list[int]) -> list[float]:
    """The share of the commoner bit in the worst stretch that starts at a multiple of 64."""
    ones = ((BYTE_SUMS[:, -1] + 8) // 2).astype(np.uint8)[packed].reshape(-1, 8).sum(axis=1)
    totals = np.cumsum(ones, dtype=np.int64)
    shares = ((totals[length // 64 :] - totals[: -length // 64]) / length for length in lengths)
    return [float(max(share.max(), 1 - share.min())) for share in shares]


def equalised_error_rate(signal: Signal, random: np.random.Generator) -> float:
    """Trains a linear equaliser on half of a noisy signal, and counts its errors on the rest."""
    noisy = signal + random.normal(0, 1 / NormalDist().inv_cdf(1 - TRUE_ERROR_RATE), signal.size)
    taps = np.lib.stride_tricks.sliding_window_view(noisy, EQUALISER_TAPS).copy()
    sent, half = signal[EQUALISER_TAPS // 2 :][: len(taps)], len(taps) // 2
    weights = np.linalg.solve(taps[:half].T @ taps[:half], taps[:half].T @ sent[:half])
    return float(np.mean((taps[half:] @ weights) * sent[half:] < 0))


def measure(packed: Bytes) -> dict[str, str]:
    parts = np.array_split(packed, STRETCHES)
    signals = [2.0 * np.unpackbits(part[: STRETCH_BITS // 8]) - 1 for part in parts]
    # Padded, so that a stretch is not compared with its own start.
    power = np.mean([np.abs(np.fft.rfft(signal, 2 * STRETCH_BITS)) ** 2 for signal in signals], 0)
    lags = np.arange(1, STRETCH_BITS // 2)
    correlation = np.abs(np.fft.irfft(power)[lags]) / (STRETCH_BITS - lags)
    bands = 10 * np.log10([band.mean() for band in np.array_split(power, SPECTRUM_BANDS)])
    random = np.random.default_rng(1)
    errors = np.mean([equalised_error_rate(signal[:EQUALISER_BITS], random) for signal in signals])
    short, long = worst_shares(packed, [1024, 1 << 20])
    return {
        "span of the running sum": f"{running_sum_span(packed):,}",
        "commoner bit in the worst 1,024 bits": f"{short:.0%}",
        "commoner bit in the worst 2^20 bits": f"{long:.2%}",
        f"spread of the spectrum in {SPECTRUM_BANDS} bands": f"{np.ptp(bands):.1f} dB",
        "a 1% error rate, after an equaliser": f"{errors:.2%}",
        "largest autocorrelation": f"{correlation.max():.2f}",
        "at the lag": f"{lags[correlation.argmax()]:,}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--order", type=int, choices=[23, 31], default=31)
    order = parser.parse_args().order
    rules: dict[str, crseq.Rule] = {"balanced": "balanced", "PCR3": "pcr3", f"PRBS{order}": "prbs"}
    columns = {
        name: measure(np.frombuffer(crseq.Generator(order, rule).read(2**order // 8), np.uint8))
        for name, rule in rules.items()
    }
    print(f"| order {order} | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for row in columns["balanced"]:
        print(f"| {row} | {' | '.join(column[row] for column in columns.values())} |")


if __name__ == "__main__":
    main()
