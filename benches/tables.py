"""Runs a criterion benchmark, and prints the tables of docs/performance.md with its figures.

Usage: tables.py TARGET REPEATS COMMAND...

It runs only the cases that the tables under `<!-- make TARGET -->` name. A row's `case` gives its
`rate` or `time`, and its `ratio` is to the case under `against`. Any other title names in backticks
the case that its column is a ratio to.

A shared machine is slow for seconds at a time, and noise only ever adds time. So the cases run in
short repeats, and each keeps its fastest sample.
"""

import json
import math
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from record import PAGE, rows_of, tables_of

SHORT_REPEAT = "--warm-up-time 0.01 --measurement-time 0.1 --sample-size 10 --nresamples 1001"
SECONDS = {"s": 1, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}


class Sample(NamedTuple):
    seconds: float
    # Criterion's throughput: how much an iteration does, and of what.
    amount: int
    unit: str

    def bits_per_second(self) -> float:
        return self.amount * (8 if self.unit == "BytesDecimal" else 1) / self.seconds


def fastest_samples(command: list[str], cases: set[str]) -> Iterator[tuple[str, Sample]]:
    """Runs one repeat, in a new folder so that the user's baselines are neither read nor lost."""
    names = "|".join(map(re.escape, sorted(cases)))
    with tempfile.TemporaryDirectory() as home:
        command = [*command, "--", f"^({names})$", *SHORT_REPEAT.split()]
        environment = {**os.environ, "CRITERION_HOME": home}
        if subprocess.call(command, env=environment, stdout=sys.stderr) != 0:
            sys.exit("the benchmark failed")
        for folder in Path(home).glob("*/*/new"):
            case, samples = (
                json.loads((folder / name).read_bytes())
                for name in ["benchmark.json", "sample.json"]
            )
            [(unit, amount)] = case["throughput"].items()
            pairs = zip(samples["times"], samples["iters"], strict=True)
            seconds = min(nanoseconds / count for nanoseconds, count in pairs) / 1e9
            yield case["full_id"], Sample(seconds, amount, unit)


def rounded(value: float) -> str:
    """Two significant figures: the machines are too noisy for more."""
    value = float(f"{value:.1e}")
    return f"{value:.{max(0, 1 - math.floor(math.log10(value)))}f}"


def baseline(row: dict[str, str], title: str) -> str | None:
    if title == "ratio":
        return row["against"]
    return title.split("`")[1] if "`" in title else None


def cell(row: dict[str, str], title: str, fastest: dict[str, Sample]) -> str:
    sample = fastest[row["case"]]
    if other := baseline(row, title):
        return rounded(sample.bits_per_second() / fastest[other].bits_per_second())
    if title == "time":
        seconds = sample.seconds / (sample.amount if sample.unit == "Elements" else 1)
        unit = next((unit for unit in SECONDS if seconds >= SECONDS[unit]), "ns")
        return f"{rounded(seconds / SECONDS[unit])} {unit}"
    if title == "rate":
        unit, bits = ("GB/s", 8e9) if sample.unit == "BytesDecimal" else ("Gbit/s", 1e9)
        return f"{rounded(sample.bits_per_second() / bits)} {unit}"
    return row[title]


def main(target: str, repeats: int, command: list[str]) -> None:
    tables = tables_of(target).findall(PAGE.read_text(encoding="utf-8"))
    rows = rows_of("\n".join(tables))
    cases = {baseline(row, title) or row["case"] for row in rows for title in row}
    fastest: dict[str, Sample] = {}
    for number in range(1, repeats + 1):
        print(f"repeat {number} of {repeats}", file=sys.stderr)
        for case, sample in fastest_samples(command, cases):
            fastest[case] = min(sample, fastest.get(case, sample))
        if missing := cases - fastest.keys():
            sys.exit(f"the benchmark ran no case named {min(missing)}")
    for table in tables:
        head, ruler, *_ = table.splitlines()
        print(f"\n{head}\n{ruler}")
        for row in rows_of(table):
            print(f"| {' | '.join(cell(row, title, fastest) for title in row)} |")


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    main(sys.argv[1], int(sys.argv[2]), sys.argv[3:])
