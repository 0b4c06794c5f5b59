import os
import re
import shutil
import subprocess
from html import unescape

import polars as pl
import pytest

import mincover as mc
from mincover import report

BROWSER = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"
)
SCRIPT = "<script>document.title='ran'</script>"

# Put in front of the page, so that the page's own policy against scripts does not apply to it.
PROBE = """<!DOCTYPE html><script>onload = () => document.body.dataset.seen = JSON.stringify([
  [...document.images].map(image => image.naturalWidth > 500), document.scripts.length,
  document.querySelector("#plan td").textContent, document.documentElement.scrollWidth <= innerWidth,
])</script>"""


def solved(limit, **how):
    needs = pl.DataFrame({"name": ["<i>north</i>", "south"], "demand": [3, 1]})
    covers = ["<i>north</i>", "south"]
    options = pl.DataFrame({"name": [SCRIPT, "van"], "covers": covers, "cost": [1000, 5], "limit": limit})
    return mc.solve(mc.read(needs, options), **how)


def sections(html):
    found = re.findall(r'<section id="([\w-]+)"(.*?)</section>', html, re.DOTALL)
    return {name: [unescape(cell) for cell in re.findall("<td.*?>(.*?)</td>", body)] for name, body in found}


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "plan.html"
    report.write_page(solved(3), path)
    return path


def test_the_page_holds_the_answer_the_plan_the_tightest_needs_and_the_search(page):
    html = page.read_text(encoding="utf-8")
    cells = sections(html)
    assert "<h1>The plan costs 3,005, and is proven to be the cheapest.</h1>" in html
    assert list(cells) == ["picture", "plan", "tightest", "history", "run"]
    assert cells["plan"][:3] == [SCRIPT, "3", "3,000"]
    assert cells["tightest"][:4] == ["<i>north</i>", "3", "3", "0"]


def test_the_page_needs_nothing_else_and_names_stay_text(page):
    html = page.read_text(encoding="utf-8")
    assert {address[:5] for address in re.findall('(?:src|href)="(.*?)"', html)} == {"data:"}
    assert "<script" not in html and "<i>" not in html


def test_without_a_plan_the_page_shows_where_supply_falls_short(tmp_path):
    report.write_page(solved(2), tmp_path / "plan.html")
    cells = sections((tmp_path / "plan.html").read_text(encoding="utf-8"))
    assert list(cells) == ["picture", "short", "run"]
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
    assert unescape(re.search('data-seen="(.*?)"', dom)[1]) == f'[[true,true],1,"{SCRIPT}",true]'
