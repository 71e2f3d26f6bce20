"""Compile, once for all readers, the modules that Python imports on its way to a first table and figure.

Only the hosted Python can write its own bytecode, so it runs here, on Node.js.
"""

import importlib.util
import json
import os
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from survlib.book.runtime.downloads import Unavailable

#: The lock file's name for each archive, and the archive's.
ARCHIVES = {"stdlib": "compiled-stdlib.zip", "packages": "compiled-packages.zip"}
DRIVER = Path(__file__).with_name("bytecode.js")


def compile_bytecode(folder: Path, packages: Mapping[str, Mapping[str, Any]]) -> None:
    """Write `ARCHIVES` into the folder that holds Pyodide and the `packages` of its lock file."""
    names = {"survlib"} | _with_dependencies("pandas", packages) | _with_dependencies("matplotlib", packages)
    wheels = sorted(packages[name]["file_name"] for name in names)
    job = json.dumps({"folder": str(folder.resolve()), "wheels": wheels, "archives": ARCHIVES})
    reason = "Node.js is not installed (any version from 18 will do)"
    for node in _nodes():
        try:
            done = subprocess.run(
                [node, DRIVER], input=job, capture_output=True, encoding="utf-8", errors="replace", timeout=600
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            reason = f"{node} did not run ({error})"
            continue
        if done.returncode == 0:
            return
        last_line = done.stderr.strip().rpartition("\n")[2]
        reason = f"Pyodide did not run on {node} ({last_line[:200]})"
    raise Unavailable(reason)


def _with_dependencies(name: str, packages: Mapping[str, Mapping[str, Any]]) -> set[str]:
    return {name}.union(*(_with_dependencies(other.replace("_", "-"), packages) for other in packages[name]["depends"]))


def _nodes() -> list[str]:
    """The computer's own Node first. Where that is missing or too old, Playwright's will do if it is installed."""
    found = [shutil.which("node")]
    if (spec := importlib.util.find_spec("playwright")) and spec.origin:
        found.append(shutil.which("node", path=os.fspath(Path(spec.origin).with_name("driver"))))
    return [node for node in found if node]
