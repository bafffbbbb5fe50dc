"""Draws the README's chart from the tables in docs/performance.md. `make bench` runs it."""

import re
import sys
from pathlib import Path

# A row of the table, its label in the chart, and whether it is a baseline.
BARS = [
    ("PRBS31", "PRBS31 on the widest vectors", True),
    ("prbs 31", "crseq PRBS31", False),
    ("balanced 31", "crseq balanced", False),
    ("balanced 31, avx2", "crseq balanced, AVX2", False),
    ("balanced 31, portable", "crseq balanced, portable", False),
    ("PCR3 31", "crseq PCR3", False),
    ("PCR3 31, avx2", "crseq PCR3, AVX2", False),
    ("PCR3 31, portable", "crseq PCR3, portable", False),
    ("FKM 31", "one-word FKM generator", True),
    ("rule PCR3 31", "the paper's rule, bit by bit", True),
]
WIDTH, LABEL_WIDTH, LONGEST_BAR, TOP, ROW_HEIGHT = 700, 230, 410, 48, 30


def rates(page: str) -> dict[str, str]:
    """The rate of each row. Of a fill's two, it is the one from position 0."""
    measured = {}
    for name, cells in re.findall(r"^\| ([^|]+) \|(.*)$", page, re.MULTILINE):
        if found := re.findall(r"([\d.]+) Gbit/s", cells):
            measured[name] = found[0]
    return measured


def chart(measured: dict[str, str]) -> str:
    # Only the kernels of the machine have rows.
    bars = [bar for bar in BARS if bar[0] in measured or "," not in bar[0]]
    scale = LONGEST_BAR / max(float(measured[row]) for row, _, _ in bars)
    height = TOP + ROW_HEIGHT * len(bars) + 8
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}"'
        ' font-family="sans-serif" font-size="14" fill="#222">',
        f'<rect width="{WIDTH}" height="{height}" fill="#fff"/>',
        '<text x="12" y="26" font-weight="bold">Order 31 on one core, in Gbit/s</text>',
    ]
    for index, (row, label, is_baseline) in enumerate(bars):
        y, length = TOP + ROW_HEIGHT * index, max(1.0, scale * float(measured[row]))
        colour = "#999" if is_baseline else "#1f6fb2"
        lines += [
            f'<text x="{LABEL_WIDTH - 8}" y="{y + 15}" text-anchor="end">{label}</text>',
            f'<rect x="{LABEL_WIDTH}" y="{y}" width="{length:.0f}" height="20" fill="{colour}"/>',
            f'<text x="{LABEL_WIDTH + length + 6:.0f}" y="{y + 15}">{measured[row]}</text>',
        ]
    return "\n".join([*lines, "</svg>", ""])


if __name__ == "__main__":
    page, picture = map(Path, sys.argv[1:])
    picture.write_text(chart(rates(page.read_text(encoding="utf-8"))), encoding="utf-8")
