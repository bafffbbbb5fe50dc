"""Compiles flowgraphs with grcc, and runs them without a display."""

import math
import re
import statistics
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

EXAMPLE = Path(__file__).parent.parent / "bpsk_error_rate.grc"
BITS = 10_000_000
CONFIDENCE = 0.999


class Example(unittest.TestCase):
    def compile(self, text):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.program = Path(folder.name, "bpsk_error_rate.py")
        self.program.with_suffix(".grc").write_text(text)
        command = ["grcc", "-o", folder.name, self.program.with_suffix(".grc")]
        result = subprocess.run(command, capture_output=True, text=True, timeout=120)
        return result.returncode, result.stdout + result.stderr

    def run_program(self, *flags):
        command = [sys.executable, self.program, *map(str, flags)]
        return subprocess.check_output(command, text=True, timeout=120)

    def test_the_error_rate_agrees_with_theory(self):
        status, messages = self.compile(EXAMPLE.read_text())
        self.assertEqual(status, 0, messages)
        deviations = statistics.NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
        for decibels in (0, 4, 8):
            printed = self.run_program(
                "--ebn0-db", decibels, "--bits", BITS, "--seed", 1 + decibels
            )
            counts = rf"locked, error rate \S+ \(wrong (\d+), checked (\d+), seen {BITS}\)"
            found = re.search(rf": {counts}, slips 0, lock losses 0\n", printed)
            self.assertTrue(found, printed)
            wrong, checked = map(int, found.groups())
            theory = math.erfc(math.sqrt(10 ** (decibels / 10))) / 2
            margin = deviations * math.sqrt(theory * (1 - theory) / checked)
            print(
                f"Eb/N0 {decibels} dB: measured {wrong / checked:.4e}, "
                f"theory {theory:.4e} +/- {margin:.1e} at {CONFIDENCE:.1%}"
            )
            self.assertIn(f"theory: error rate {theory:.3e}", printed)
            self.assertGreater(checked, 0.99 * BITS)
            self.assertAlmostEqual(wrong / checked, theory, delta=margin)

    def test_the_definitions_pass_their_parameters_on(self):
        text = EXAMPLE.read_text().replace("complex", "float").replace("'31'", "'9'")
        text = text.replace("rule: balanced", "rule: pcr4\n    join: '01010101'")
        text = text.replace("rule: pcr4", "inverted: 'True'\n    start: '7'\n    rule: pcr4", 1)
        status, messages = self.compile(text)
        self.assertEqual(status, 0, messages)
        self.assertIn(
            "Source(9, 'pcr4', '01010101', items='float', start=7,", self.program.read_text()
        )
        printed = self.run_program("--ebn0-db", 30, "--bits", 10_000)
        self.assertRegex(printed, r"locked, inverted, .*wrong 0,.*slips 0, lock losses 0")

    def test_a_prbs_of_any_order_needs_no_polynomial(self):
        text = EXAMPLE.read_text().replace("rule: balanced", "rule: prbs")
        for order, compiles in [(2, False), (3, True), (10, True), (63, True), (64, False)]:
            self.assertEqual(self.compile(text.replace("'31'", f"'{order}'"))[0] == 0, compiles)
        text = text.replace("'31'", "'10'")
        status, messages = self.compile(
            text.replace("rule: prbs", "rule: prbs\n    polynomial: x^10+x^7+1")
        )
        self.assertEqual(status, 0, messages)
        printed = self.run_program("--ebn0-db", 30, "--bits", 10_000)
        self.assertRegex(printed, r": locked, error rate .*wrong 0,.*slips 0, lock losses 0")

    def test_the_limits_reach_the_verdict(self):
        block = "id: crseq_error_rate\n  parameters:\n"
        limits = "    max_error_rate: 1e-4\n    confidence: '0.5'\n    print_verdict: 'True'\n"
        status, messages = self.compile(EXAMPLE.read_text().replace(block, block + limits))
        self.assertEqual(status, 0, messages)
        # With no error, the bound at this confidence is 0.693 over the bits.
        self.assertIn(": pass\n", self.run_program("--ebn0-db", 30, "--bits", 7000))
        self.assertIn(": FAIL: too few bits", self.run_program("--ebn0-db", 30, "--bits", 6900))

    def test_an_order_that_the_rule_lacks_does_not_compile(self):
        status, messages = self.compile(EXAMPLE.read_text().replace("'31'", "'7'"))
        self.assertNotEqual(status, 0)
        self.assertIn("9 <= order <= 63", messages)
