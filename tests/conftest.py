import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The built book: the one that SURVLIB_SITE names, or else a fresh build."""
    if built := os.environ.get("SURVLIB_SITE"):
        return Path(built).resolve()
    from survlib.book.build import build_site

    out = tmp_path_factory.mktemp("site")
    build_site(out)
    return out
