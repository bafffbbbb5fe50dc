"""Writes the fuzzer's first inputs into a folder: one of each form, and the stored files."""

import struct
import sys
from pathlib import Path

BITS = [int(bit) for bit in "11111011100110101100010100100000" * 3]
NPY_HEADER = b"{'descr': '|i1', 'fortran_order': False, 'shape': (96, 2), }\n"
VCD_HEADER = """$timescale 1 ms $end
$scope module top $end
$var wire 1 ! c $end
$var wire 2 # d [1:0] $end
$upscope $end
$enddefinitions $end
"""


def lines(header: str, row: str) -> bytes:
    rows = (row.format(index=index, bit=bit) for index, bit in enumerate(BITS))
    return (header + "".join(rows)).encode()


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    samples = bytes(200 * bit + 20 for bit in BITS for _ in range(3))
    wav = struct.pack("<4sI8sIHHIIHH", b"RIFF", 0, b"WAVEfmt ", 16, 1, 1, 3000, 3000, 1, 8)
    npy = b"\x93NUMPY\1\0" + struct.pack("<H", len(NPY_HEADER)) + NPY_HEADER
    # Each has its picks from the lists of options in main.rs.
    seeds = [
        (wav + b"data" + struct.pack("<I", len(samples)) + samples, [0, 0, 0, 3]),
        (npy + bytes(value for bit in BITS for value in (1, bit)), [3, 0, 0, 8]),
        (lines(VCD_HEADER, "#{index}0\n0!\nb1{bit} #\n#{index}5\n1!\n"), [5, 0, 0, 6]),
        (lines(VCD_HEADER, "#{index}\n{bit}!\n"), [2, 0, 0, 3]),
        (lines("t (s),d\n", "{index},{bit}.2\n"), [5, 0, 0, 5]),
        (lines("c,d[9:0],v\nRadix - HEX,HEX,HEX\n", "0,0,0\n1,{bit}a5,1\n"), [5, 0, 0, 9]),
        (lines("t,d[9:0]\n", "{index},{bit}a{bit}\n"), [12, 0, 0, 4]),
        (lines(VCD_HEADER, "#{index}0\n0!\nb1{bit} #\n#{index}5\n1!\n"), [12, 0, 0, 6]),
        (lines("", "{index}{bit}7\n"), [13, 0, 0, 0]),
        (lines("", "{bit}.1\n2.{bit}\n3\n"), [0, 0, 3, 0]),
        (lines("", "{bit}{bit}{bit}{bit}"), [0, 0, 0, 2]),
        (lines("// format=mti addressradix=d dataradix=h\n", "{index}: a{bit}\n"), [0, 0, 0, 0]),
        (lines("Version=EPA 2.0\nFormat=Dual\nLength=96\nData=\n", "{bit}"), [0, 0, 0, 0]),
    ]
    fixtures = Path(__file__).parents[2] / "tests/cli/fixtures"
    seeds += [(path.read_bytes(), [0, 0, 0, 0]) for path in sorted(fixtures.iterdir())]
    for index, (data, picks) in enumerate(seeds):
        (folder / f"seed-{index}").write_bytes(data + bytes([*picks, 0, 0]))


if __name__ == "__main__":
    main()
