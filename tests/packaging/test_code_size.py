"""The check of the firmware's size fails when it should."""

import os

from support import CC, ROOT, ConsumerTest

CALLS = """init_in fill_buffer next_bit next_bits fill_as get_window set_window checker_init_in
checker_feed checker_report checker_verdict seek tell locate word_format fill_symbols compare
checker_clear status_message""".split()  # noqa: SIM905
SOURCE = "".join(f"int crseq_{name}(void) {{ return 0; }}\n" for name in CALLS)


class CodeSizeTest(ConsumerTest):
    def check(self, source: str, fails: bool = True, **variables: str) -> str:
        (self.folder / "library.c").write_text(source)
        self.call(*CC, "-c", "library.c")
        self.call("ar", "rcs", "library.a", "library.o")
        script = ROOT / "tests/firmware/code_size.sh"
        return self.call("sh", script, "library.a", "1", fails=fails, **variables)

    def test_a_small_library_passes(self) -> None:
        self.assertIn("status_message", self.check(SOURCE, fails=False))

    def test_each_flaw_is_named(self) -> None:
        for declaration, cause in [
            ("const char data[1024] = {1};", "must stay under 1 KiB"),
            ("char data[1];", "static variable"),
        ]:
            source = declaration + SOURCE.replace("return 0", "return (int)(long)data", 1)
            self.assertIn(cause, self.check(source))
        self.assertIn("crseq_seek", self.check(SOURCE.replace("crseq_seek", "other")))

    def test_a_broken_tool_is_no_pass(self) -> None:
        for status in [0, 1]:
            (self.folder / "size").write_text(f"#!/bin/sh\nexit {status}\n")
            (self.folder / "size").chmod(0o755)
            self.check(SOURCE, PATH=f"{self.folder}{os.pathsep}{os.environ['PATH']}")
