"""Prints the size and clock rate of each FPGA core. Usage: measure.py FOLDER SOURCE..."""

import json
import statistics
import subprocess
import sys
from pathlib import Path

# Each core, and the module that puts it between registers.
DESIGNS = {
    "PRBS31 generator": ("prbs31_core", "timed_generator -chparam IS_PRBS 1"),
    "balanced generator": ("crseq_generator_core", "timed_generator"),
    "balanced checker": ("crseq_checker_core", "timed_checker"),
}
# One placement can be a tenth faster or slower than the next.
SEEDS = range(1, 10)


def yosys(sources: list[str], script: str) -> None:
    subprocess.run(
        ["yosys", "-q", "-p", f"read_verilog -sv {' '.join(sources)}; {script}"], check=True
    )


def cell_types(folder: Path, sources: list[str], top: str) -> list[str]:
    netlist = folder / "luts.json"
    yosys(sources, f"synth -flatten -top {top}; abc -lut 6; opt_clean; write_json {netlist}")
    cells = json.loads(netlist.read_text())["modules"][top]["cells"]
    return [cell["type"] for cell in cells.values()]


def clock_rates(folder: Path, sources: list[str], top: str) -> list[float]:
    netlist, report = folder / "ice40.json", folder / "report.json"
    yosys(sources, f"hierarchy -top {top}; synth_ice40 -json {netlist}")
    command = ["nextpnr-ice40", "--hx8k", "--package=ct256", "--freq=300", "--timing-allow-fail"]
    command += [f"--json={netlist}", f"--report={report}", f"--log={folder / 'nextpnr.log'}"]
    rates = []
    for seed in SEEDS:
        subprocess.run([*command, f"--seed={seed}"], capture_output=True, check=True)
        (clock,) = json.loads(report.read_text())["fmax"].values()
        rates.append(clock["achieved"])
    return rates


def main(folder: Path, sources: list[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    print("| order 31, 64 bits | six-input LUTs | flip-flops | median MHz | slowest | fastest |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, (core, timed) in DESIGNS.items():
        cells, rates = cell_types(folder, sources, core), clock_rates(folder, sources, timed)
        sizes = [cells.count("$lut"), sum("DFF" in cell for cell in cells)]
        figures = [*sizes, statistics.median(rates), min(rates), max(rates)]
        print(f"| {name} | {' | '.join(f'{figure:,.0f}' for figure in figures)} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
