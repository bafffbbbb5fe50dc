"""The installed libraries behave as C libraries do."""

from itertools import permutations

from support import ROOT, SONAME, ConsumerTest


class LinkingTest(ConsumerTest):
    def setUp(self) -> None:
        super().setUp()
        self.make("install")
        self.libdir = self.prefix / "lib"
        self.cflags = self.pkg_config("--cflags")
        self.system_libraries = [
            flag for flag in self.pkg_config("--static", "--libs-only-l") if flag != "-lcrseq"
        ]
        self.archive = self.libdir / "libcrseq.a"
        self.shared = self.libdir / SONAME

    def test_pkg_config_links_the_shared_library_by_its_soname(self) -> None:
        program = self.compile("main.c", *self.pkg_config("--cflags", "--libs"))
        self.assertIn(SONAME, self.needed(program))
        self.assert_prints_period(program, LD_LIBRARY_PATH=self.libdir)

    def test_pkg_config_links_a_wholly_static_program(self) -> None:
        flags = self.pkg_config("--static", "--cflags", "--libs")
        program = self.compile("-static", "-Wl,--fatal-warnings", "main.c", *flags)
        self.assertEqual(self.needed(program), [])
        self.assert_prints_period(program)

    def test_dlopen_loads_and_unloads_it(self) -> None:
        self.assert_prints_period(self.compile("dlopen.c", *self.cflags, "-ldl"), self.shared)

    def test_the_archive_can_go_into_a_plugin(self) -> None:
        whole = ["-Wl,--whole-archive", self.archive, "-Wl,--no-whole-archive"]
        plugin = self.compile("-shared", "-Wl,-z,text", *whole, *self.system_libraries, name="p.so")
        self.assert_prints_period(self.compile("dlopen.c", *self.cflags, "-ldl"), plugin)

    def test_both_libraries_define_the_same_crseq_symbols_and_no_others(self) -> None:
        def defined(*arguments: str) -> list[str]:
            lines = self.call("nm", "--extern-only", "--defined-only", *arguments).splitlines()
            return sorted(line.split()[2] for line in lines if len(line.split()) == 3)

        names = defined(str(self.archive))
        self.assertIn("crseq_init", names)
        self.assertEqual([name for name in names if not name.startswith("crseq_")], [])
        self.assertEqual(defined("--dynamic", str(self.shared)), names)

    def test_the_archive_leaves_libm_alone(self) -> None:
        self.call(self.compile("libm.c", *self.cflags, self.archive, *self.system_libraries))

    def test_the_archive_links_beside_another_rust_archive(self) -> None:
        self.call("rustc", "--edition=2024", "--crate-type=staticlib", "neighbour.rs")
        # No input makes crseq panic, so the neighbour shows that unwinding survives prelinking.
        self.call("sh", ROOT / "packaging/prelink.sh", "libneighbour.a", "libprelinked.a")
        sources = ["main.c", "neighbour.c", *self.cflags]
        for neighbour in ["libneighbour.a", "libprelinked.a"]:
            for archives in permutations([self.archive, neighbour]):
                self.assert_prints_period(self.compile(*sources, *archives, *self.system_libraries))

    def test_neither_library_makes_the_stack_executable(self) -> None:
        program = self.compile("main.c", *self.cflags, self.archive, *self.system_libraries)
        for file in [program, self.shared]:
            self.assertRegex(self.call("readelf", "-lW", file), r"GNU_STACK.* RW ")

    def test_the_stripped_shared_library_stays_small(self) -> None:
        self.call("strip", "--strip-unneeded", self.shared)
        self.assertLess(self.shared.stat().st_size, 850_000)

    def test_a_program_links_only_what_it_calls(self) -> None:
        flags = [*self.cflags, self.archive, *self.system_libraries, "-Wl,--gc-sections"]
        program = self.compile("-O2", ROOT / "examples/first.c", *flags)
        self.assertNotRegex(self.call("nm", "--demangle", program), "crseq::(checker|analysis)::")
        self.call("strip", program)
        self.assertLessEqual(program.stat().st_size, 560_000)
        self.assertEqual(self.call(program), "ffffc8ff\n")

    def test_the_archive_links_once_it_is_stripped(self) -> None:
        self.call("strip", "--strip-unneeded", self.archive)
        flags = [*self.cflags, self.archive, *self.system_libraries]
        self.assert_prints_period(self.compile("main.c", *flags))
