import ast
import subprocess
import sys

import pytest

from tests.support import ROOT

LAYERS = [
    "core",
    "plot",
    "rates",
    "curves",
    "compare",
    "models",
    "simulation",
    "io",
    "labs",
    "course",
    "book",
    "cli",
]


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_imports_point_up_the_list_only(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    for path in (ROOT / "survlib" / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for name in (f"{prefix}{alias.name}." for alias in node.names):
                    assert not name.startswith("survlib.") or name.split(".")[1] in allowed, f"{path}: {name}"


def test_import_is_light():
    heavy = {
        "matplotlib",
        "ipywidgets",
        "scipy.stats",
        "scipy.optimize",
        "formulaic",
        "sphinx",
        "typer",
        "tqdm",
    }
    code = f"import sys, survlib; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_requirements_pin_every_dependency_and_name_no_host():
    import tomllib

    from packaging.requirements import Requirement
    from packaging.utils import canonicalize_name

    text = (ROOT / "requirements.txt").read_text()
    pins = [Requirement(line) for line in text.splitlines() if not line.startswith("#")]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    wanted = project["dependencies"] + [line for name in ("notebooks", "book", "classroom") for line in extras[name]]
    assert "://" not in text
    for need in (Requirement(line) for line in wanted if not line.startswith("survlib")):
        versions = [next(iter(p.specifier)).version for p in pins if p.name == canonicalize_name(need.name)]
        assert versions and all(version in need.specifier for version in versions), f"{need}: run make requirements"
