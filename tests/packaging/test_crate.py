"""A Rust program, and the command, build from what `cargo package` makes."""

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

    def test_the_packaged_crates_are_whole(self) -> None:
        place = ["--manifest-path", ROOT / "Cargo.toml", "--target-dir", "."]
        self.call("cargo", "package", "--workspace", "--allow-dirty", "--no-verify", *place)
        library, reader = f"crseq-{VERSION}", f"crseq-reader-{VERSION}"
        licences = ["LICENSE-MIT", "LICENSE-APACHE"]
        for crate, names in [(library, ["README.md", "include/crseq.h"]), (reader, [])]:
            self.call("tar", "-xzf", f"package/{crate}.crate")
            for name in licences + names:
                self.assertTrue((self.folder / crate / name).is_file(), name)
        (self.folder / "Cargo.toml").write_text(MANIFEST)
        self.assertEqual(self.call("cargo", "run", "--target-dir", "target"), f"{PERIOD}\n")

        # The patch stands in for a registry that has the reader.
        patch = f'--config=patch.crates-io.crseq-reader.path="{reader}"'
        command = ["--manifest-path", f"{library}/Cargo.toml", "--features", "cli"]
        self.call("cargo", "check", *command, patch, "--target-dir=target")
