"""With everything unfolded, each page's article is typeset, fits a phone, and gives axe nothing serious to find."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support import PAGES, stem

pytestmark = pytest.mark.site
VIEWS = {
    "light": {"color_scheme": "light"},
    "dark-phone": {"color_scheme": "dark", "viewport": {"width": 375, "height": 700}},
}
#: The rules whose verdict depends on the theme or the width.
RULES_OF_THE_VIEW = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"]

STRANDED_PUNCTUATION = """[...document.querySelectorAll('article span.math')].filter((formula) => {
  const [after, mark] = [formula.nextSibling, new Range()];
  if (!/^[.,;:)?]/.test(after?.data ?? '') || !formula.checkVisibility()) return false;
  mark.setStart(after, 0);
  mark.setEnd(after, 1);
  return mark.getBoundingClientRect().left < formula.querySelector('mjx-container').getBoundingClientRect().left;
}).map((formula) => formula.textContent)"""


def settle(page):
    page.evaluate("Promise.all(document.getAnimations().map((animation) => animation.finished)).then(() => null)")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => done())))")


def assert_fits_a_phone(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    # The theme clips whatever overflows the article, which would hide the end of a line rather than scroll.
    assert page.evaluate("[...document.querySelectorAll('article, .bd-article-container')].every("
                         "(box) => box.scrollWidth <= box.clientWidth + 1)")  # fmt: skip


def serious_findings(page, context=None, **options):
    violations = Axe().run(page, context, {"resultTypes": ["violations"], **options}).response["violations"]
    return [
        f"{violation['id']} × {len(violation['nodes'])}: {violation['nodes'][0]['html'][:200]}"
        f" {violation['nodes'][0]['failureSummary'][:300]}"
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("source", PAGES, ids=stem)
def test_on_a_dark_phone_and_then_a_light_desktop(visit, source):
    page = visit(source.stem, reduced_motion="reduce", has_touch=True, **VIEWS["dark-phone"])
    page.evaluate("document.querySelectorAll('article details').forEach((details) => (details.open = true))")
    settle(page)
    assert page.locator("article .math").count() == page.locator("article .math mjx-container").count()
    assert page.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert_fits_a_phone(page)
    assert page.evaluate(STRANDED_PUNCTUATION) == []
    # One function writes the thousands of rows of the source checks, and axe would take minutes over them all.
    page.evaluate("document.querySelectorAll('.survlib-checks tr:nth-child(n + 5)').forEach((row) => row.remove())")
    assert serious_findings(page, "article") == []

    page.set_viewport_size({"width": 1280, "height": 900})
    page.emulate_media(color_scheme="light")
    expect(page.locator("html")).to_have_attribute("data-theme", "light")
    settle(page)
    assert serious_findings(page, "article", runOnly=RULES_OF_THE_VIEW) == []
