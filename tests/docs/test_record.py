"""The scripts in benches/ that write the figures, mostly run on copies beside a small page."""

import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HEAD = "| case | measured |\n|---|--:|\n"
MACHINE = "- `make bench`: a machine\n"
PAGE = f"{MACHINE}\n<!-- make bench -->\n{HEAD}| fill | 1 |\n| fill, avx2 | 2 |\n"

# Saves what criterion would. The second of three repeats is the least disturbed.
CRITERION = """
import json, os, re, sys
from pathlib import Path

with open("repeats", "a") as repeats:
    slowness = [3, 1, 2][repeats.tell()]
    repeats.write(".")
for name, throughput, nanoseconds in [
    ("peer/stores", {"Bits": 4000}, 10),
    ("fill/2^7", {"Bits": 1000}, 10),
    ("fill/floats", {"BytesDecimal": 250}, 10),
    ("seek/far", {"Elements": 4}, 6000),
]:
    if re.search(sys.argv[2], name):
        folder = Path(os.environ["CRITERION_HOME"], name, "new")
        folder.mkdir(parents=True)
        case = {"full_id": name, "throughput": throughput}
        samples = {"iters": [5, 5], "times": [n * slowness * nanoseconds for n in (9, 5)]}
        (folder / "benchmark.json").write_text(json.dumps(case))
        (folder / "sample.json").write_text(json.dumps(samples))
"""
TABLES = """
<!-- make bench -->
| case | rate | share of `peer/stores` |
|---|--:|--:|
| fill/2^7 | {} | {} |
| fill/floats | {} | {} |

<!-- make bench -->
| case | against | ratio |
|---|---|--:|
| fill/floats | fill/2^7 | {} |

<!-- make bench -->
| case | time |
|---|--:|
| seek/far | {} |
"""


def record(page, *command, printed=""):
    """The recorder's errors, and the page that it leaves."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "benches", Path(folder, "benches"))
        path = Path(folder, "docs/performance.md")
        path.parent.mkdir()
        path.write_text(page)
        command = [sys.executable, "benches/record.py", "bench", *command]
        result = subprocess.run(
            command, cwd=folder, input=printed, capture_output=True, text=True, check=False
        )
        return result.stderr if result.returncode != 0 else "", path.read_text()


def record_criterion(page, benchmark=CRITERION):
    tables = [sys.executable, "benches/tables.py", "bench", "3"]
    return record(page, *tables, sys.executable, "-c", benchmark)


class Record(unittest.TestCase):
    def test_the_page_chooses_the_rows(self):
        printed = f"{HEAD}| fill, avx2 | 4 |\n| seek | 5 |\n| fill | 3 |\n"
        errors, page = record(PAGE, "cat", printed=printed)
        self.assertEqual(errors, "")
        self.assertEqual(page.split(HEAD)[1], "| fill | 3 |\n| fill, avx2 | 4 |\n")
        self.assertNotIn(MACHINE, page)

    def test_a_run_that_does_not_fit_the_page_leaves_it_alone(self):
        for printed, cause in [
            (f"{HEAD}| fill | 3 |\n", "no row like | fill, avx2 | 2 |"),
            ("| case | rate |\n|---|--:|\n| fill | 3 |\n", "no row like | fill | 1 |"),
            ("nothing\n", "no table"),
        ]:
            with self.subTest(printed=printed):
                errors, page = record(PAGE, "cat", printed=printed)
                self.assertIn(cause, errors)
                self.assertEqual(page, PAGE)

    def test_a_figure_is_the_fastest_sample_of_any_repeat(self):
        errors, page = record_criterion(MACHINE + TABLES)
        self.assertEqual(errors, "")
        figures = ["100 Gbit/s", "0.25", "25 GB/s", "0.50", "2.0", "1.5 µs"]
        self.assertEqual(page.split("\n", 1)[1], TABLES.format(*figures))

    def test_a_case_that_is_missing_or_fails_leaves_the_page_alone(self):
        for benchmark, cause in [
            (CRITERION.replace("peer/stores", "peer/loads"), "no case named peer/stores"),
            (CRITERION + "sys.exit(1)", "the benchmark failed"),
        ]:
            with self.subTest(cause=cause):
                errors, page = record_criterion(MACHINE + TABLES, benchmark)
                self.assertIn(cause, errors)
                self.assertEqual(page, MACHINE + TABLES)

    def test_the_readme_and_its_chart_agree_with_the_page(self):
        originals = [ROOT / "README.md", ROOT / "docs/images/speed.svg"]
        with tempfile.TemporaryDirectory() as folder:
            readme, chart = Path(folder, "readme"), Path(folder, "chart")
            blank, count = re.subn(r">[^<]+</span>", "></span>", originals[0].read_text())
            self.assertGreater(count, 0)
            readme.write_text(blank)
            subprocess.check_call([sys.executable, ROOT / "benches/headlines.py", readme, chart])
            for made, original in zip([readme, chart], originals, strict=True):
                self.assertEqual(made.read_text(), original.read_text(), "run `make chart`")
