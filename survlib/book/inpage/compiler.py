"""Pack the bytecode of what a first cell imports. The build runs this inside the Pyodide that the site hosts."""

import importlib.util
import io
import marshal
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from survlib.book.inpage.session import Session

#: A chapter's start in small: a table and a figure. Whatever else a cell imports is compiled in the browser.
REHEARSAL = """
import matplotlib.pyplot as plt
import survlib as sl
import survlib.book.inpage.on_demand

plt.style.use(sl.plot.STYLE)
aids = sl.datasets.load("aids10")
sl.kaplan_meier("days", "died", data=aids).plot()
aids
"""


def rehearse() -> None:
    outputs: list[str] = []
    if not Session().run(REHEARSAL, "chapter", 0, lambda _kind, text: outputs.append(text)):
        raise RuntimeError(outputs[-1])


def stdlib_archive() -> bytes:
    """Pyodide's zip of the standard library, with bytecode beside the sources, which tracebacks still quote."""
    stdlib = next(Path(entry) for entry in sys.path if entry.endswith(".zip"))
    with ZipFile(stdlib) as original:
        files = {name: original.read(name) for name in original.namelist()}
    for path in _imported():
        if path.is_relative_to(stdlib):
            name = path.relative_to(stdlib).as_posix()
            files[f"{name}c"] = _compiled(files[name], path)
    return _zipped(files)


def packages_archive() -> bytes:
    """The other modules' bytecode, laid out for `sys.pycache_prefix`."""
    tag = sys.implementation.cache_tag
    paths = filter(Path.is_file, _imported())
    return _zipped(
        {f"{path.with_suffix('')}.{tag}.pyc".lstrip("/"): _compiled(path.read_bytes(), path) for path in paths}
    )


def _imported() -> Iterator[Path]:
    specs = [getattr(module, "__spec__", None) for module in list(sys.modules.values())]
    return (Path(spec.origin) for spec in specs if spec and spec.origin and spec.origin.endswith(".py"))


def _compiled(source: bytes, path: Path) -> bytes:
    """With the source's hash, marked to be checked (PEP 552), so that an edited or upgraded module is compiled anew."""
    header = importlib.util.MAGIC_NUMBER + (0b11).to_bytes(4, "little") + importlib.util.source_hash(source)
    return header + marshal.dumps(compile(source, str(path), "exec", dont_inherit=True))


def _zipped(files: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with ZipFile(packed, "w") as archive:
        for name, content in sorted(files.items()):
            archive.writestr(ZipInfo(name), content, ZIP_DEFLATED)
    return packed.getvalue()
