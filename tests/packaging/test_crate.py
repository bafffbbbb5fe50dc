"""A Rust program, and the command, build from what `cargo package` makes."""

from pathlib import Path

from support import PERIOD, ROOT, VERSION, ConsumerTest

MANIFEST = f"""
[package]
name = "consumer"
edition = "2024"

[[bin]]
name = "consumer"
path = "main.rs"

[dependencies]
crseq = {{ path = "crseq-{VERSION}" }}
"""


class CrateTest(ConsumerTest):
    def test_the_package_without_std_has_the_same_version(self) -> None:
        self.assertIn(
            f'\nversion = "{VERSION}"', (ROOT / "packaging/no-std/Cargo.toml").read_text()
        )

    def unpack(self, name: str, source: Path, *options: str) -> None:
        place = ["--manifest-path", source / "Cargo.toml", "--target-dir", "."]
        self.call("cargo", "package", "--allow-dirty", "--no-verify", *place, *options)
        self.call("tar", "-xzf", f"package/{name}-{VERSION}.crate")
        for licence in ["LICENSE-MIT", "LICENSE-APACHE"]:
            self.assertTrue((self.folder / f"{name}-{VERSION}" / licence).is_file(), licence)

    def test_the_packaged_crates_are_whole(self) -> None:
        # The patch stands in for a registry that has the reader.
        patch = '--config=patch.crates-io.crseq-reader.path="{}"'.format
        self.unpack("crseq", ROOT, patch(ROOT / "cli/reader"))
        for name in ["README.md", "include/crseq.h"]:
            self.assertTrue((self.folder / f"crseq-{VERSION}" / name).is_file(), name)
        (self.folder / "Cargo.toml").write_text(MANIFEST)
        self.assertEqual(self.call("cargo", "run", "--target-dir", "target"), f"{PERIOD}\n")

        self.unpack("crseq-reader", ROOT / "cli/reader")
        command = ["--manifest-path", f"crseq-{VERSION}/Cargo.toml", "--features", "cli"]
        self.call("cargo", "check", *command, patch(f"crseq-reader-{VERSION}"), "--target-dir=target")
