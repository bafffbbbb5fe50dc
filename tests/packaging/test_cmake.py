"""CMake finds the installed package, or builds the repository."""

import shutil
import struct

from support import CMAKE, ROOT, VERSION, ConsumerTest


class FindPackageTest(ConsumerTest):
    def test_an_install_works_after_it_has_moved(self) -> None:
        self.make("install")
        moved = self.prefix.rename(self.folder / "R&D tools")
        self.assert_cmake_builds(f"-DCMAKE_PREFIX_PATH={moved}")

    def test_only_a_compatible_version_is_accepted(self) -> None:
        self.make("install")
        major, minor, _ = map(int, VERSION.split("."))
        where = f"-DCMAKE_PREFIX_PATH={self.prefix}"
        for request in ["0", "0.1", f"{major}.{minor}", f"{VERSION};EXACT", f"0...{VERSION}"]:
            self.configure(where, f"-DREQUEST={request}")
        for request in [f"{major}.{minor + 1}", f"{major + 1}", f"0...<{VERSION}"]:
            self.assertIn("version", self.configure(where, f"-DREQUEST={request}", fails=True))

    def test_only_the_same_pointer_size_is_accepted(self) -> None:
        self.make("install")
        where, size = f"-DCMAKE_PREFIX_PATH={self.prefix}", struct.calcsize("P")
        self.configure(where, f"-DPOINTER_SIZE={size}")
        for request in ["", VERSION]:
            settings = [f"-DPOINTER_SIZE={12 - size}", f"-DREQUEST={request}"]
            self.assertIn(f"({8 * size}-bit)", self.configure(where, *settings, fails=True))


class FetchContentTest(ConsumerTest):
    def commit_working_tree(self) -> str:
        """Returns the URL of a new repository, so that uncommitted work is tested too."""
        copy = self.folder / "repository"
        outputs = shutil.ignore_patterns(".git", "build", "target", "node_modules", "corpus")
        shutil.copytree(ROOT, copy, ignore=outputs, symlinks=True)
        git = ["git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        self.call(*git, "init", "--initial-branch=main")
        self.call(*git, "add", "--all")
        self.call(*git, "commit", "--no-gpg-sign", "--no-verify", "--message=Snapshot")
        return copy.as_uri()

    def test_both_libraries_build_from_a_git_url(self) -> None:
        self.assert_cmake_builds(f"-DREPOSITORY={self.commit_working_tree()}")
        source = "the build/_deps/crseq-src"
        self.assertEqual(self.call("git", "-C", source, "status", "--short", "--ignored"), "")

    def test_the_firmware_library_builds_from_a_git_url(self) -> None:
        self.configure(f"-DREPOSITORY={self.commit_working_tree()}", "-DCRSEQ_FIRMWARE=ON")
        self.call(CMAKE, "--build", "the build")
        self.assertRegex(self.call("the build/firmware"), "^10 planted errors .*: pass")

        self.configure("-DCRSEQ_RULES=pcr3;plain")
        self.call(CMAKE, "--build", "the build")
        self.assertIn("leaves that rule out", self.call("sh", "-c", "! 'the build/firmware'"))
