"""Runs a benchmark, and writes the figures that it prints into docs/performance.md.

Usage: record.py TARGET COMMAND..., where `make TARGET` is what repeats the run.

The page chooses what to show. Each of its tables under `<!-- make TARGET -->` names some columns,
and the cells of those that are aligned left name each row. The page changes only if the command
succeeds and prints those rows.
"""

import os
import platform
import re
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs" / "performance.md"
MACHINE = re.compile(r"^- (`make .*`): (.*)\n", re.MULTILINE)


def output_of(command: list[str]) -> str:
    lines = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        for line in process.stdout or []:
            print(line, end="", flush=True)
            lines.append(line)
    if process.returncode != 0:
        sys.exit(f"{command[0]} failed, so {PAGE.name} is unchanged")
    return "".join(lines)


def processor() -> str:
    path = Path("/proc/cpuinfo")
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    fields = dict(re.findall(r"^(.+?)\s*: (.*)$", text, re.MULTILINE))
    name = fields.get("model name") or platform.processor() or platform.machine()
    if "cpu family" in fields:
        # A virtual machine often gives no more than the brand as its name.
        name += f" (family {fields['cpu family']}, model {fields['model']})"
    flags = fields.get("flags", "").split()
    name += " with AVX-512" if "avx512f" in flags else " with AVX2" if "avx2" in flags else ""
    virtual = "virtual " if "hypervisor" in flags else ""
    return f"{name}, {os.cpu_count()} {virtual}cores"


def cells(line: str) -> list[str]:
    return [cell.strip() for cell in line.split("|")[1:-1]]


def tables_of(target: str) -> re.Pattern[str]:
    return re.compile(rf"(?<=<!-- make {re.escape(target)} -->\n)(?:\|.*\n)+")


def rows_of(text: str) -> list[dict[str, str]]:
    tables = [table.splitlines() for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE)]
    pairs = [(cells(lines[0]), cells(line)) for lines in tables for line in lines[2:]]
    return [dict(zip(names, row, strict=True)) for names, row in pairs]


def updated(table: str, printed: list[dict[str, str]]) -> str:
    head, ruler, *rows = table.splitlines()
    names, alignments = cells(head), cells(ruler)
    keys = [name for name, alignment in zip(names, alignments, strict=True) if alignment == "---"]
    printed = [new for new in printed if new.keys() >= set(names)]
    lines = [head, ruler]
    for line in rows:
        old = dict(zip(names, cells(line), strict=True))
        found = [new for new in printed if all(new[key] == old[key] for key in keys)]
        if not found:
            sys.exit(f"the benchmark printed no row like {line}, so {PAGE.name} is unchanged")
        lines.append(f"| {' | '.join(found[0][name] for name in names)} |")
    return "\n".join([*lines, ""])


def with_machine(page: str, target: str) -> str:
    """Lists each machine once, with the targets that last ran on it."""
    rust = subprocess.check_output(["rustc", "--version"], encoding="utf-8").split()[1]
    old = list(MACHINE.finditer(page))
    machines = {name: line[2] for line in old for name in line[1].split(", ")}
    machines[f"`make {target}`"] = f"{processor()}, {platform.system()}, Rust {rust}"
    lines = [
        f"- {', '.join(name for name in machines if machines[name] == machine)}: {machine}\n"
        for machine in dict.fromkeys(machines.values())
    ]
    return page[: old[0].start()] + "".join(lines) + page[old[-1].end() :]


def main(target: str, command: list[str]) -> None:
    printed = rows_of(output_of(command))
    if not printed:
        sys.exit("the benchmark printed no table")
    page = PAGE.read_text(encoding="utf-8")
    page, count = tables_of(target).subn(lambda table: updated(table[0], printed), page)
    if count == 0:
        sys.exit(f"{PAGE.name} has no table under <!-- make {target} -->")
    draft = PAGE.with_suffix(".new")
    draft.write_text(with_machine(page, target), encoding="utf-8")
    draft.replace(PAGE)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
