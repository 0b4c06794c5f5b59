import os
import re
import shutil
import subprocess
from dataclasses import replace
from html import unescape

import polars as pl
import pytest

import mincover as mc
from mincover import report
from mincover.model.result import Progress
from mincover.report.page import as_html

BROWSER = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"
)
SCRIPT = "<script>document.title='ran'</script>"

# Put in front of the page, so that the page's own policy against scripts does not apply to it.
PROBE = """<!DOCTYPE html><script>onload = () => document.body.dataset.seen = JSON.stringify([
  [...document.images].filter(image => image.offsetWidth)
    .map(image => 0 < image.naturalWidth && image.naturalWidth < 500),
  document.scripts.length,
  document.querySelector("#plan td").textContent,
  [document.documentElement, ...document.querySelectorAll(".scroll")]
    .every(e => e.scrollWidth <= e.clientWidth),
])</script>"""


def solved(limit, **how):
    needs = pl.DataFrame({"name": ["<i>north</i>", "south"], "demand": [3, 1]})
    covers = ["<i>north</i>", "south"]
    options = pl.DataFrame({"name": [SCRIPT, "van"], "covers": covers, "cost": [1000, 5], "limit": limit})
    return mc.solve(mc.read(needs, options), **how)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "plan.html"
    report.write_page(solved(3), path)
    return path


def test_the_page_opens_with_the_answer_and_a_quick_search_has_no_history(page, sections):
    html = page.read_text(encoding="utf-8")
    cells = sections(html)
    assert "<h1>4 options at a cost of 3,005</h1>" in html and "It is proven that no plan costs less." in html
    assert list(cells) == ["picture", "plan", "drivers", "run"]
    assert cells["plan"][:3] == [SCRIPT, "3", "3,000"]
    assert cells["drivers"] == ["<i>north</i>", "3", "3"]


def test_a_long_search_has_its_history(sections):
    history = tuple(Progress(seconds, 3005, 1000 * seconds, 0.1) for seconds in (1, 2, 3))
    assert "history" in sections(as_html(replace(solved(3), seconds=3, history=history)))


def test_warnings_stand_above_the_answer_and_notes_below():
    result = solved(3)
    labels = replace(result.problem.labels, warnings=("<b>Doubt.",), notes=("<b>Reading.",))
    html = as_html(replace(result, problem=replace(result.problem, labels=labels)))
    assert html.index("&lt;b&gt;Doubt.") < html.index("<h1>") < html.index("&lt;b&gt;Reading.")


def test_subtotals_go_by_the_users_kinds_and_covers_are_listed_in_full(sections):
    needs = [f"Customer number {number}" for number in range(12)]
    covers = ["|".join(needs[:10]), *needs[10:]]
    options = {"name": ["Depot A", "Depot B", "Depot C"], "cost": ["£1,200.50", "£3.00", "£4.25"]}
    options = pl.DataFrame(options | {"covers": covers, "Type": ["owned", "leased", "leased"]})
    html = as_html(mc.solve(mc.read(pl.DataFrame({"name": needs}), options)))
    cells = sections(html)
    assert "<h1>3 depots for £1,207.75</h1>" in html
    expected = ["owned", "1", "£1,200.50", "leased", "2", "£7.25", "In all", "3", "£1,207.75"]
    assert cells["subtotals"] == expected
    assert ", ".join(needs[:10]) in cells["plan"]


def test_the_page_needs_nothing_else_and_names_stay_text(page):
    html = page.read_text(encoding="utf-8")
    assert {address[:5] for address in re.findall('(?:src|href)="(.*?)"', html)} == {"data:"}
    assert "<script" not in html and "<i>" not in html


def test_without_a_plan_the_page_shows_where_supply_falls_short(tmp_path, sections):
    report.write_page(solved(2), tmp_path / "plan.html")
    cells = sections((tmp_path / "plan.html").read_text(encoding="utf-8"))
    assert list(cells) == ["short", "picture", "run"]
    assert cells["short"] == ["<i>north</i>", "3", "2", "1"]


@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
def test_a_browser_shows_the_pictures_and_the_names_on_a_narrow_screen(page, tmp_path):
    probed = tmp_path / "probed.html"
    probed.write_text(PROBE + page.read_text(encoding="utf-8"), encoding="utf-8")
    flags = [
        "--headless",
        *QUIET.split(),
        "--disable-sync",
        "--disable-dev-shm-usage",
        f"--user-data-dir={tmp_path / 'profile'}",
    ]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [BROWSER, *flags, "--window-size=500,900", "--dump-dom", probed.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    assert unescape(re.search('data-seen="(.*?)"', dom)[1]) == f'[[true],1,"{SCRIPT}",true]'
