"""What NumPy 1.21 needs, as far as a later one can show it."""

import ast
import re
import subprocess
import sys

import pytest
from common import ROOT

SOURCES = [*ROOT.glob("bindings/python/crseq/*.py"), ROOT / "bindings/gnuradio/crseq_gnuradio.py"]


def test_generic_numpy_classes_are_quoted():
    """Before 1.22, evaluating the likes of `np.dtype[Any]` raises TypeError."""
    nodes = [node for path in SOURCES for node in ast.walk(ast.parse(path.read_bytes()))]
    subscripts = [ast.unparse(node) for node in nodes if isinstance(node, ast.Subscript)]
    assert [text for text in subscripts if text.startswith("np.") and "(" not in text] == []


@pytest.mark.parametrize("module", ["cffi", "numpy"])
def test_the_installer_refuses_what_pip_would(module, tmp_path):
    project = (ROOT / "bindings/python/pyproject.toml").read_text()
    minor = int(re.findall(rf'"{module}>=1\.(\d+)"', project)[-1])
    for name in ["gnuradio", module]:
        (tmp_path / f"{name}.py").write_text(f"__version__ = '1.{minor - 1}.9'")
    command = [sys.executable, "-s", ROOT / "bindings/gnuradio/install.py"]
    result = subprocess.run(command, env={"PYTHONPATH": tmp_path}, capture_output=True, text=True)
    assert result.returncode == 1 and f"needs {module} 1.{minor} or later" in result.stderr
