"""benches/record.py, run on a copy of itself beside a small page."""

import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "benches/record.py"
HEAD = "| case | measured |\n|---|--:|\n"
PAGE = f"""- `make bench`: a machine

<!-- make bench -->
{HEAD}| fill | 1 |
| fill, avx2 | 2 |
"""


def record(printed):
    """The recorder's errors, and the page that it leaves."""
    with tempfile.TemporaryDirectory() as folder:
        script, page = Path(folder, "benches/record.py"), Path(folder, "docs/performance.md")
        script.parent.mkdir()
        page.parent.mkdir()
        shutil.copy(SCRIPT, script)
        page.write_text(PAGE)
        command = [sys.executable, script, "bench", "cat"]
        result = subprocess.run(command, input=printed, capture_output=True, text=True, check=False)
        assert (result.returncode != 0) == bool(result.stderr)
        return result.stderr, page.read_text()


class Record(unittest.TestCase):
    def test_the_page_chooses_the_rows(self):
        errors, page = record(f"{HEAD}| fill, avx2 | 4 |\n| seek | 5 |\n| fill | 3 |\n")
        self.assertEqual(errors, "")
        self.assertEqual(page.split(HEAD)[1], "| fill | 3 |\n| fill, avx2 | 4 |\n")

    def test_a_run_that_does_not_fit_the_page_leaves_it_alone(self):
        for printed, cause in [
            (f"{HEAD}| refill | 3 |\n| fill, avx2 | 4 |\n", "no row like | fill | 1 |"),
            ("| case | rate |\n|---|--:|\n| fill | 3 |\n", "no row like | fill | 1 |"),
            ("nothing\n", "no table"),
        ]:
            with self.subTest(printed=printed):
                errors, page = record(printed)
                self.assertIn(cause, errors)
                self.assertEqual(page, PAGE)
