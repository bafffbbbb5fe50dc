"""Behaviour that needs a terminal or a limit on memory."""

import contextlib
import json
import os
import pty
import re
import signal
import subprocess
import termios

from command import CRSEQ, CommandTest


class Terminal(CommandTest):
    def screen(self, arguments, until=None):
        """What a terminal shows, and the status. Interrupts the command once `until` shows."""
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        attributes = termios.tcgetattr(theirs)
        attributes[1] &= ~termios.OPOST
        termios.tcsetattr(theirs, termios.TCSANOW, attributes)
        command, environment = [CRSEQ, *arguments.split()], {"TERM": "xterm"}
        streams = {"stdin": theirs, "stdout": theirs, "stderr": theirs}
        with subprocess.Popen(command, cwd=self.folder, env=environment, **streams) as process:
            os.close(theirs)
            shown = b""
            # Linux reports the end of a terminal as an error.
            with contextlib.suppress(OSError):
                while chunk := os.read(ours, 4096):
                    shown += chunk
                    if until and until in shown:
                        process.send_signal(signal.SIGTERM)
        return shown.decode(), process.returncode

    def test_text_replaces_binary(self):
        self.assertEqual(self.screen("generate 3"), ("11101000\n", 0))
        self.assertEqual(self.screen("generate 3 --format hex"), ("e8\n", 0))
        shown, _ = self.screen("generate 3 --format nrz-f32")
        self.assertRegex(shown, r"^crseq: nrz-f32 is binary.*\n11101000\n$")
        self.assertEqual(self.screen("generate 3 --levels -3,-1,1,3"), ("1\n3\n3\n-3\n", 0))
        shown, _ = self.screen("generate 3 --format nrz-i8 --levels 0,300")
        self.assertIn("cannot hold the level 300", shown)

    def test_only_long_work_shows_progress(self):
        self.assertEqual(self.screen("generate 15 -o a.bin"), ("", 0))
        shown, status = self.screen("generate 63 --bits 2^42 -o /dev/null", until=b"left")
        self.assertRegex(shown, r"\d+%, .* left")
        self.assertEqual(status, -signal.SIGTERM)
        shown, _ = self.screen("check 15 /dev/zero --bits 2^42", until=b" read ")
        self.assertRegex(shown, r"iB read ")

    def test_a_signal_ends_bits_that_take_no_reading(self):
        """An idle lead-in is passed over at once, and its bits come only afterwards."""
        # The reader counts all of these first, and the loop makes them slow to check.
        arguments = "check 15 /dev/zero --bits 2^34 --loop 4096"
        shown, status = self.screen(arguments, until=b"bits checked")
        self.assertEqual(status, -signal.SIGTERM)
        self.assertLess(int(re.search(r"bits seen +(\d+)", shown)[1]), 2**34)

    def test_it_does_not_wait_for_typing_unasked(self):
        shown, status = self.screen("check 15")
        self.assertIn("give a file", shown)
        self.assertEqual(status, 2)


class Memory(CommandTest):
    """Each input and output is larger than the 16 MiB that the command gets."""

    def start(self, arguments, **streams):
        command = ["sh", "-c", f'ulimit -d 16384 && exec "$0" {arguments}', CRSEQ]
        return subprocess.Popen(command, stdout=subprocess.PIPE, **streams)

    def test_every_writer_and_reader_streams(self):
        for name, bits in [
            ("packed-msb", 2**29),
            ("ascii", 2**26),
            ("nrz-f32", 2**24),
            ("text", 2**26),
            ("hex", 2**27),
            ("readmemh", 2**27),
            ("coe", 2**27),
            ("mif", 2**26),
            ("sigmf", 2**24),
        ]:
            with (
                self.subTest(name),
                self.start(f"generate 31 --bits {bits} --format {name}") as source,
                self.start("check 31 --json", stdin=source.stdout) as check,
            ):
                source.stdout.close()
                report = json.load(check.stdout)
                self.assertEqual((report["bits_seen"], report["passed"]), (bits, True))

    def test_one_huge_line(self):
        period = self.bits("15")
        for name, text, periods in [
            ("values", (",".join(period) + ",") * 512, 512),
            ("comment", f"# {'x' * 2**25}\n{period}", 1),
            ("spaces", f"{period}{' ' * 2**25}{period}", 2),
        ]:
            with (
                self.subTest(name),
                self.start("check 15 --json", stdin=subprocess.PIPE) as check,
            ):
                report = json.loads(check.communicate(text.encode())[0])
                self.assertEqual((report["bits_seen"], report["passed"]), (periods << 15, True))


class ShortOfMemory(CommandTest):
    def run_within(self, limit, arguments):
        command = ["sh", "-c", f'ulimit {limit} && exec "$0" {arguments}', CRSEQ]
        return subprocess.run(command, cwd=self.folder, capture_output=True, check=False)

    def test_threads_make_do_with_a_smaller_buffer(self):
        arguments = "generate 31 --bits 2^29 --threads 2"
        expected = self.run_within("-v unlimited", arguments).stdout
        self.assertEqual(len(expected), 2**26)
        for limit in ["-v 60000", "-d 30000", "-d 4000"]:
            result = self.run_within(limit, arguments)
            self.assertEqual((result.returncode, result.stderr), (0, b""), limit)
            self.assertTrue(result.stdout == expected, limit)

    def test_any_other_lack_gets_a_message(self):
        self.crseq("generate 23 -o a.txt")
        for arguments in ["generate 23 -o b.txt", "check 23 a.txt", "analyze a.txt"]:
            statuses = set()
            for kibibytes in [*range(256, 1024, 16), *range(1024, 2048, 128), 32768]:
                # With less than this the loader fails, before the command starts.
                if self.run_within(f"-d {kibibytes}", "--version").returncode != 0:
                    continue
                result = self.run_within(f"-d {kibibytes}", arguments)
                statuses.add(result.returncode)
                if result.returncode != 0:
                    self.assertRegex(result.stderr, b"^crseq: .*memory", (arguments, kibibytes))
            self.assertEqual(statuses, {0, 2}, arguments)
