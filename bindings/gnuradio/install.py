"""Installs crseq and its blocks for GNU Radio 3.10 for this user. Run it in GNU Radio's Python."""

import argparse
import importlib.util
import re
import shutil
import site
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
NEEDS = {
    "gnuradio": "run this with the Python of GNU Radio 3.10 (on Debian, /usr/bin/python3)",
    "cffi": "install it (on Debian, python3-cffi)",
    "numpy": "install it (on Debian, python3-numpy)",
    "pip": "install it (on Debian, python3-pip)",
}
# The floors of pyproject.toml, which pip does not check under --no-deps.
OLDEST = {"cffi": (1, 15), "numpy": (1, 21)}


def grc_folder() -> Path:
    """The user's own block definitions. The place differs between releases of GNU Radio."""
    from gnuradio import gr  # type: ignore[import-not-found]
    from gnuradio.grc.core.Config import Config  # type: ignore[import-not-found]

    if not gr.version().lstrip("v").startswith("3.10."):
        print(f"The blocks are for GNU Radio 3.10, and this is {gr.version()}", file=sys.stderr)
    return Path(Config(version=gr.version(), prefs=gr.prefs()).hier_block_lib_dir)


def install_package(package: str, folder: Path) -> None:
    old_records = set(folder.glob("crseq-*.dist-info"))
    # With its dependencies could come a NumPy that hides the one that GNU Radio was built for.
    options = ["--quiet", "--no-deps", "--upgrade", "--target", str(folder)]
    if subprocess.run([sys.executable, "-m", "pip", "install", *options, package]).returncode:
        sys.exit(f"pip could not install {package}; building it needs Rust 1.85 or later")
    # Under --target, pip leaves the record of another version behind.
    for stale in old_records if set(folder.glob("crseq-*.dist-info")) != old_records else ():
        shutil.rmtree(stale)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wheel", help="a wheel of crseq, instead of building one")
    wheel = parser.parse_args().wheel
    for module, cure in NEEDS.items():
        if importlib.util.find_spec(module) is None:
            sys.exit(f"{sys.executable} has no module {module}; {cure}")
    for module, (major, minor) in OLDEST.items():
        found = importlib.import_module(module).__version__
        if [int(part) for part in re.findall(r"\d+", found)] < [major, minor]:
            sys.exit(f"crseq needs {module} {major}.{minor} or later; {sys.executable} has {found}")
    if not site.ENABLE_USER_SITE:
        sys.exit(f"{sys.executable} ignores the user's packages; leave the virtual environment")

    modules, definitions = Path(site.getusersitepackages()), grc_folder()
    install_package(wheel or str(HERE.parent / "python"), modules)
    shutil.copy(HERE / "crseq_gnuradio.py", modules)
    definitions.mkdir(parents=True, exist_ok=True)
    for definition in HERE.glob("grc/*.block.yml"):
        shutil.copy(definition, definitions)
    print(f"Installed crseq and crseq_gnuradio in {modules}")
    print(f"Installed their blocks for GNU Radio 3.10 in {definitions}")


if __name__ == "__main__":
    main()
