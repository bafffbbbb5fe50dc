"""What the tests share: commands run as a user would run them, in a folder outside the checkout."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import pkgconf

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
CC = shlex.split(os.environ.get("CC", "cc"))
CMAKE = Path(sys.executable).parent / "cmake"
VERSION = re.findall(r'^version = "(.*)"', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)[0]
SONAME = f"libcrseq.so.{VERSION.split('.')[0]}"
# Row 1 of the paper's Table 1.
PERIOD = "11111011010111001100010100100000"

# The settings of the caller's own make must not move the install, nor help a consumer to find it.
HIDDEN = re.compile(r"MAKE|MFLAGS|DESTDIR|PREFIX|(BIN|INCLUDE|LIB)DIR|PKG_CONFIG|LD_LIBRARY_PATH")
ENVIRONMENT = {name: value for name, value in os.environ.items() if not HIDDEN.match(name)}
# What CMake has cargo build tests only the build, and optimising it would take a minute.
UNOPTIMISED = {"CARGO_PROFILE_RELEASE_OPT_LEVEL": "0", "CARGO_PROFILE_RELEASE_LTO": "off"}


class ConsumerTest(unittest.TestCase):
    """Each test starts in a new folder that holds the sources of consumer/."""

    maxDiff = None

    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="crseq-")).resolve()
        self.addCleanup(shutil.rmtree, self.folder)
        shutil.copytree(HERE / "consumer", self.folder, dirs_exist_ok=True)
        self.prefix = self.folder / "prefix"

    def call(self, *command: str | Path, fails: bool = False, **variables: str | Path) -> str:
        """Returns the output of a command that succeeds, or the errors of one that must fail."""
        environment = ENVIRONMENT | {name: str(value) for name, value in variables.items()}
        result = subprocess.run(
            command, cwd=self.folder, env=environment, capture_output=True, text=True, check=False
        )
        self.assertEqual(
            result.returncode != 0, fails, f"{command}\n{result.stdout}{result.stderr}"
        )
        return result.stderr if fails else result.stdout

    def make(self, target: str, *settings: str, fails: bool = False, **variables: Path) -> str:
        defaults = [f"PREFIX={self.prefix}", f"COMMAND={os.environ['CRSEQ']}"]
        return self.call("make", "-C", ROOT, target, *defaults, *settings, fails=fails, **variables)

    def pkg_config(self, *options: str, libdir: Path | None = None) -> list[str]:
        path = (libdir or self.prefix / "lib") / "pkgconfig"
        answer = self.call(pkgconf.get_executable(), *options, "crseq", PKG_CONFIG_LIBDIR=path)
        return shlex.split(answer)

    def compile(self, *arguments: str | Path, name: str = "program") -> Path:
        self.call(*CC, "-Wall", "-Wextra", "-Werror", *arguments, "-o", name)
        return self.folder / name

    def configure(self, *settings: str, fails: bool = False) -> str:
        return self.call(CMAKE, "-Werror=dev", "-S", ".", "-B", "the build", *settings, fails=fails)

    def needed(self, program: Path) -> list[str]:
        return re.findall(r"\(NEEDED\).*\[(.*)\]", self.call("readelf", "--dynamic", program))

    def assert_prints_period(self, *command: str | Path, **variables: Path) -> None:
        self.assertEqual(self.call(*command, **variables), f"{VERSION} {PERIOD}\n")

    def assert_cmake_builds(self, *settings: str) -> None:
        self.configure(*settings)
        build = self.folder / "the build"
        self.call(CMAKE, "--build", build, **UNOPTIMISED)
        self.assert_prints_period(build / "shared")
        self.assert_prints_period(build / "static")
        self.call(build / "cpp")
        self.assertIn(SONAME, self.needed(build / "shared"))
        self.assertNotIn(SONAME, self.needed(build / "static"))
