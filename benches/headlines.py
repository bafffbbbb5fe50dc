"""Writes the README's figures and draws its chart, from docs/performance.md. `make bench` runs it.

Usage: headlines.py README CHART. In the README, `<span title="CASE">` holds the rate of that case.
"""

import re
import sys
from pathlib import Path

from record import MACHINE, PAGE, rows_of

# Each case, and its label in the chart.
BARS = {
    "peer/stores": "plain stores, the limit",
    "fill/prbs 31": "crseq PRBS31",
    "fill/balanced 31": "crseq balanced",
    "fill/balanced 31, portable": "crseq balanced, portable",
    "fill/PCR3 31": "crseq PCR3",
    "fill/PCR3 31, portable": "crseq PCR3, portable",
    "peer/FKM 31": "one-word FKM generator",
    "peer/rule PCR3 31": "the paper's rule, bit by bit",
}
WIDTH, LABEL_WIDTH, LONGEST_BAR, TOP, ROW_HEIGHT = 700, 230, 410, 48, 30


def figures(page: str) -> dict[str, str]:
    """The rate of each case, and the processor that `make bench` ran on."""
    [machine] = [line[2] for line in MACHINE.finditer(page) if "`make bench`" in line[1]]
    rates = {row["case"]: row["rate"] for row in rows_of(page) if row.keys() >= {"case", "rate"}}
    return {"processor": re.sub(r" \(family.*?\)|, \d+ (virtual )?cores.*", "", machine), **rates}


def with_figures(readme: str, measured: dict[str, str]) -> str:
    return re.sub(r'(<span title="(.+?)">)[^<]*', lambda span: span[1] + measured[span[2]], readme)


def chart(measured: dict[str, str]) -> str:
    rates = {case: measured[case].removesuffix(" Gbit/s") for case in BARS}
    scale = LONGEST_BAR / max(map(float, rates.values()))
    height = TOP + ROW_HEIGHT * len(BARS) + 8
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}"'
        ' font-family="sans-serif" font-size="14" fill="#222">',
        f'<rect width="{WIDTH}" height="{height}" fill="#fff"/>',
        '<text x="12" y="26" font-weight="bold">Order 31 on one core, in Gbit/s</text>',
    ]
    for index, (case, label) in enumerate(BARS.items()):
        y, length = TOP + ROW_HEIGHT * index, max(1.0, scale * float(rates[case]))
        colour = "#999" if case.startswith("peer/") else "#1f6fb2"
        lines += [
            f'<text x="{LABEL_WIDTH - 8}" y="{y + 15}" text-anchor="end">{label}</text>',
            f'<rect x="{LABEL_WIDTH}" y="{y}" width="{length:.0f}" height="20" fill="{colour}"/>',
            f'<text x="{LABEL_WIDTH + length + 6:.0f}" y="{y + 15}">{rates[case]}</text>',
        ]
    return "\n".join([*lines, "</svg>", ""])


if __name__ == "__main__":
    readme, picture = map(Path, sys.argv[1:])
    measured = figures(PAGE.read_text(encoding="utf-8"))
    readme.write_text(with_figures(readme.read_text(encoding="utf-8"), measured), encoding="utf-8")
    picture.write_text(chart(measured), encoding="utf-8")
