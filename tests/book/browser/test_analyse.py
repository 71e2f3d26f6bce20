"""The form on the page about one's own data gives what `survlib report` gives, and sends nothing anywhere."""

import re
from html import unescape
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import survlib as sl
from survlib.report.analysis import make_report
from survlib.report.request import Request
from tests.book.browser.running import finish
from tests.book.browser.test_accessibility import VIEWS, assert_fits_a_phone, serious_findings
from tests.support import ROOT

pytestmark = pytest.mark.site
COLUMNS = {"time": "weeks", "event": "died", "group": "ward"}


def write_awkward_files(folder):
    """A CSV of over 2 MB, one in Windows-1252 whose labels look like HTML, and a workbook."""
    rng, n = np.random.default_rng(0), 60_000
    large = pd.DataFrame({"weeks": rng.integers(1, 200, n), "died": rng.integers(2, size=n)})
    large.assign(ward=rng.choice(["east", "west"], n), note="seen at the clinic, in person").to_csv(
        folder / "large.csv", index=False
    )
    trial = sl.datasets.load("leukemia_6mp").rename(columns={"relapsed": "died", "arm": "ward"})
    trial["ward"] = np.where(trial["ward"] == "6-MP", "Hôpital général", "<img src=x onerror=alert(1)> Zürich")
    trial.to_csv(folder / "accents.csv", index=False, sep=";", encoding="cp1252")
    trial.to_excel(folder / "book.xlsx", index=False)
    assert (folder / "large.csv").stat().st_size > 2_000_000
    return ["large.csv", "accents.csv", "book.xlsx"]


def words(html):
    return unescape(re.sub(r"<[^>]+>", " ", html.partition("<main>")[2])).split()


def choose(form, path):
    form.locator("input[type=file]").set_input_files(path)
    return finish(form)


def submit(form, **columns):
    for name, column in columns.items():
        form.locator(f"select[name={name}]").select_option(column)
    form.locator("button.survlib-run").click()
    return finish(form)


def assert_is_the_desktops(output, request):
    expected = make_report(request)
    with output.page.expect_download() as download:
        output.get_by_text("Download the report").click()
    assert words(download.value.path().read_text(encoding="utf-8")) == words(expected.html)
    assert output.locator("pre").text_content() == expected.script


def test_a_readers_files_give_the_desktops_reports_and_errors(read, host, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = write_awkward_files(tmp_path)
    trial = sl.read_table("book.xlsx")
    trial.to_parquet("trial.parquet")
    trial.to_stata("trial.dta", version=118)
    page = read("your-own-data", reduced_motion="reduce", **VIEWS["dark-phone"])
    form, output = page.locator("#survlib-analyse"), page.locator("#survlib-analyse .survlib-output")
    requests = []
    page.context.on("request", lambda request: requests.append(request))

    for name in [*names, "trial.parquet", "trial.dta"]:
        assert choose(form, name) == "done", output.inner_text()
        # Until now only Python itself was fetched, and from here on nothing is.
        assert all(r.method == "GET" and "?" not in r.url.partition("/python/")[2] for r in requests)
        assert not any(name in path for path in host.requests)
        host.requests.clear()
        assert submit(form, **COLUMNS) == "done", output.inner_text()
        assert host.requests == []
        assert_is_the_desktops(output, Request(file=Path(name), **COLUMNS))
    expect(output).to_contain_text("<img src=x onerror=alert(1)> Zürich")
    assert output.locator("img:not([src^='data:'])").count() == 0
    assert_fits_a_phone(page)
    assert serious_findings(page, "#survlib-analyse") == []

    for name, told in [("trial.rds", "Pick the columns"), ("trial.sav", "a browser cannot run")]:
        choose(form, ROOT / "tests" / "io" / "files" / name)
        expect(form).to_contain_text(told)

    (tmp_path / "bad.csv").write_text("weeks,died,ward\n3,1,a\n<b>soon</b>,0,b\n")
    with pytest.raises(sl.InputError) as refusal:
        make_report(Request(file=Path("bad.csv"), **COLUMNS))
    assert (choose(form, "bad.csv"), submit(form, **COLUMNS)) == ("done", "error")
    assert output.get_by_role("alert").locator("p").text_content() == str(refusal.value)

    (tmp_path / "coded.csv").write_text("weeks,died,ward\n3,1,a\n4,2,b\n5,2,a\n6,1,b\n7,2,b\n")
    assert (choose(form, "coded.csv"), submit(form)) == ("done", "error")
    output.get_by_role("button", name="2", exact=True).click()
    assert finish(form) == "done"
    expect(output).to_contain_text("3 with the event and 2 censored")

    dropped = page.evaluate_handle(
        "() => { const d = new DataTransfer(); d.items.add(new File([], 'e.csv')); return d; }"
    )
    form.dispatch_event("drop", {"dataTransfer": dropped})
    assert finish(form) == "error"
    expect(output).to_contain_text("empty")


def test_several_rows_a_subject_and_several_causes_give_the_desktops_reports(read, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng, n = np.random.default_rng(1), 120
    people = pd.DataFrame({"person": range(n), "weeks": rng.integers(1, 60, n), "age": rng.integers(40, 80, n)})
    people["ward"] = rng.choice(["east", "west"], n)
    people["outcome"] = rng.choice(["relapse", "death", "transplant", "well"], n)
    people["died"] = (people["outcome"] == "death").astype(int)
    people.to_csv("causes.csv", index=False)
    sl.split_follow_up(people, "weeks", "died", [10, 30], id="person").to_csv("history.csv", index=False)
    form = read("your-own-data").locator("#survlib-analyse")
    output, model = form.locator(".survlib-output"), {"covariates": "age + ward"}
    form.get_by_text("More options").click()
    form.locator("[name=covariates]").fill(model["covariates"])

    columns = COLUMNS | {"time": "stop", "entry": "start", "id": "person"}
    assert (choose(form, "history.csv"), submit(form, **columns)) == ("done", "done"), output.inner_text()
    expect(output).to_contain_text(f"{n} subjects")
    assert_is_the_desktops(output, Request(file=Path("history.csv"), **columns, **model))

    assert choose(form, "causes.csv") == "done"
    statuses = {"event": ["relapse"], "competing": ["death", "transplant"], "censored": ["well"]}
    for kind, values in statuses.items():
        form.locator(f"[name={kind}-value]").fill("\n".join(values))
    columns = COLUMNS | {"event": "outcome"}
    assert submit(form, **columns) == "done", output.inner_text()
    expect(output).to_contain_text("Gray")
    coding = {f"{kind}_values": values for kind, values in statuses.items()}
    assert_is_the_desktops(output, Request(file=Path("causes.csv"), **columns, **model, **coding))
