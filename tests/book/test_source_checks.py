import math

import pytest

from survlib.book.checks import checked_chapters, passages
from survlib.book.checks.comparison import Value, column
from tests.support import CHAPTERS, ROOT, chapter_number


@pytest.mark.parametrize("chapter", checked_chapters(), ids="ch{:02d}".format)
def test_each_value_agrees_or_says_why_not(chapter):
    faults = [
        f"{passage.where}, {value.what}: printed {value.printed}, ours {value.ours} ({value.verdict})"
        for passage in passages(chapter)
        for value in passage.values
        if (value.verdict == "differs") != bool(value.differs)
        or (value.ours is None) != bool(value.missing)
        or not math.isfinite(value.ours or 0)
    ]
    assert not faults, "\n".join(faults)


def test_the_appendix_shows_every_chapter():
    page = (ROOT / "chapters" / "checking-the-sources.md").read_text(encoding="utf-8")
    assert checked_chapters() == [chapter_number(chapter) for chapter in CHAPTERS]
    assert all(f"{{source-checks}} {chapter}\n" in page for chapter in checked_chapters())


@pytest.mark.parametrize(
    ("value", "verdict"),
    [
        (Value("", "0.467", 7 / 15), "agrees"),
        (Value("", "−1,234.5", -1234.54), "agrees"),
        (Value("", "0.466", 7 / 15), "rounding"),
        (Value("", "0.465", 7 / 15), "differs"),
        (Value("", "10", 11), "differs"),
        (Value("", "0.95", 0.97, within=0.02), "chance"),
        (Value("", "0.95", 0.98, within=0.02), "differs"),
        (Value("", "0.5", math.nan), "differs"),
    ],
)
def test_verdicts(value, verdict):
    assert value.verdict == verdict


def test_a_column_of_the_wrong_length_is_refused():
    with pytest.raises(ValueError, match="shorter"):
        column("{}", [1, 2], "0.1", [0.1, 0.2])
