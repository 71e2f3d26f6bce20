import shutil

import pytest

from tests.support import ROOT


@pytest.fixture
def small_book(tmp_path):
    """A function that writes a book of one page with the given code, and returns its root."""
    root = tmp_path / "book"
    (root / "chapters").mkdir(parents=True)
    for name in ("_config.yml", "chapters/references.bib"):
        shutil.copyfile(ROOT / name, root / name)
    (root / "_toc.yml").write_text("format: jb-book\nroot: chapters/page\n")
    front_matter = (ROOT / "chapters" / "00-welcome.md").read_text(encoding="utf-8").partition("\n# ")[0]

    def write(code, prose=""):
        page = f"{front_matter}\n# Page\n\n{prose}\n\n```{{code-cell}} ipython3\n{code}\n```\n"
        (root / "chapters" / "page.md").write_text(page, encoding="utf-8")
        return root

    return write
