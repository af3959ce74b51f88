"""The report, as written and as a real browser shows it."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest
from click.testing import CliRunner

import tailcut
from tailcut.cli import main
from tailcut.datasets import nidd

NAME = "<b id=injected>flow</b> $x^$ {{7*7}}"
BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)

# The report allows no script, so a page around it measures it, at the widths of a desk and of a phone.
PROBE = """<iframe src="report.html" width="1100"></iframe><iframe src="report.html" width="380"></iframe>
<script>onload = () => { document.body.textContent = JSON.stringify(Array.from(frames, frame => ({
  heading: frame.document.querySelector("h1").innerText,
  text: frame.document.body.innerText,
  injected: frame.document.querySelectorAll("#injected").length,
  images: Array.from(frame.document.images, image => [image.alt, image.naturalWidth > 0]),
  overflow: frame.document.documentElement.scrollWidth - frame.innerWidth,
}))) }</script>"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    data = folder / "<i id=injected>.csv"
    data.write_text("\n".join([NAME, *map(str, nidd())]))
    options = ["--years", "35", "--resamples", "5", "--report", str(folder / "report.html"), "--json"]
    result = CliRunner().invoke(main, ["levels", str(data), *options], catch_exceptions=False)
    return folder / "report.html", json.loads(result.stdout)


def test_the_page_is_self_contained_and_names_stay_text(report):
    page = report[0].read_text(encoding="utf-8")
    assert all(link.startswith("data:") for link in re.findall(r'(?:src|href)="([^"]*)"', page))
    assert not re.search(r"<script|<b |<i |url\(|@import", page)
    assert NAME in html.unescape(page)


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium or Chrome")
def test_the_page_in_a_browser(report, tmp_path):
    path, found = report
    probe = path.with_name("probe.html")
    probe.write_text(PROBE)
    flags = (
        "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync dump-dom"
    )
    flags += " disable-component-update allow-file-access-from-files"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [
        BROWSER,
        *(f"--{flag}" for flag in flags.split()),
        f"--user-data-dir={tmp_path}",
        probe.as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=300, check=True).stdout
    views = json.loads(html.unescape(re.search("<body>(.*)</body>", dom, re.DOTALL)[1]))
    assert len(views) == 2
    titles = ["Return levels", "Data", "Choice of threshold", "Stability", "Mean excess", "QQ plot"]
    for seen in views:
        assert seen["heading"] == f"Return levels for {NAME} in <i id=injected>.csv"
        assert seen["images"] == [[title, True] for title in titles]
        assert seen["injected"] == 0 and seen["overflow"] <= 0
        limits = [f"{row['lower']:,.1f} to {row['upper']:,.1f}" for row in found["levels"]]
        for part in [
            *limits,
            *found["warnings"],
            f"tailcut {tailcut.__version__}",
            "--years 35 --resamples 5",
        ]:
            assert part in seen["text"]


@pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")
def test_a_report_from_python_for_groups_of_a_lower_tail(tmp_path):
    labels = ["<u>York</u>"] * 154 + ["Ripon"]
    grouped = tailcut.analyse_groups([*-nidd(), 0], labels, threshold=-70, lower_tail=True, levels=False)
    grouped.write_report(tmp_path / "groups.html", title="Frost")
    page = (tmp_path / "groups.html").read_text(encoding="utf-8")
    assert page.count("<img") == 5
    assert all(part in page for part in ("<h1>Frost</h1>", "&lt;u&gt;York", "no answer", "from Python"))
