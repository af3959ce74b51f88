"""Follow each page of the manual from top to bottom, and compare what it says is printed."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

from tailcut.cli import main
from tailcut.io.formats import FORMATS
from tailcut.selectors.registry import METHODS
from tailcut.tail.prior import KINDS

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"(?ms)^```(console|sh|python|pycon|yaml)\n(.*?)^```")
NUMBER = re.compile(r"\d[\d,]*\.?\d*")
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
    if BLOCK.search(page.read_text("utf-8"))
]
# Outside the tutorials, these install, run a whole study, or stand for a reader's own folder.
NOT_RUN = re.compile(r"(?!tailcut )|tailcut (reproduce|compare) ")


def copy_project(folder):
    for name in ("docs/gauge", "src/tailcut/data", "results/tables"):
        shutil.copytree(ROOT / name, folder / name)
    for path in ROOT.glob("results/*.*"):
        shutil.copy(path, folder / "results")


def run(line):
    program, *arguments = shlex.split(line, comments=True)
    if program == "snakemake":
        command = [sys.executable, "-m", program, "--snakefile", ROOT / "Snakefile", *arguments]
        done = subprocess.run(command, env=os.environ | {"PWD": os.getcwd()}, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert (program, result.exit_code) == ("tailcut", 0), result.output
    return re.sub(r"(?m)^(This will take|Slower than|tailcut: compiling).*\n", "", result.output)


def alike(printed, shown):
    """The same words. Another processor may round a near tie the other way, which moves a limit a little."""
    ours, theirs = ([float(n.replace(",", "")) for n in NUMBER.findall(text)] for text in (printed, shown))
    words = [NUMBER.sub("0", text).split() for text in (printed, shown)]
    return words[0] == words[1] and ours == pytest.approx(theirs, rel=0.02)


class Checker(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        return alike(got, want)


@pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_does_what_it_says(page, tmp_path, monkeypatch):
    copy_project(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    names = {}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if saved := re.match(r"# Save as (\S+)", block):
            Path(saved[1]).write_text(block)
        elif language == "python":
            exec(block, names)
        elif language == "pycon":
            examples = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner(Checker()).run(examples).failed
        elif language == "console":
            line, shown = block.removeprefix("$ ").split("\n", 1)
            printed = run(line)
            if shown.endswith("...\n"):
                shown = shown.removesuffix("...\n")
                printed = "".join(printed.splitlines(keepends=True)[: shown.count("\n")])
            assert alike(printed, shown), printed
        elif language == "sh":
            for line in block.splitlines():
                if page.parent.name == "tutorials" or not NOT_RUN.match(line):
                    run(line)


def test_the_reference_has_every_selector_and_format():
    selectors = (ROOT / "docs/reference/selectors.rst").read_text("utf-8")
    assert [name for name, method in METHODS.items() if f"{method.module}.select" not in selectors] == []
    files = (ROOT / "docs/files.md").read_text("utf-8")
    assert [name for name in FORMATS if f"| `{name}` |" not in files] == []


@pytest.mark.parametrize("path", sorted(ROOT.glob("workflow/schemas/*.yaml")), ids=lambda path: path.name)
def test_every_top_level_key_of_the_config_is_described(path):
    keys = yaml.safe_load(path.read_text("utf-8"))["properties"]
    assert [key for key, schema in keys.items() if "description" not in schema] == []


def test_the_models_page_states_the_prior():
    page = (ROOT / "docs/drifting-shape.md").read_text("utf-8")
    for name, kind in KINDS.items():
        row = re.search(rf"(?m)^\| {name} \|(.*)", page)[1]
        settings = [
            kind.weight,
            *kind.constant,
            *kind.trend,
            kind.decay,
            kind.early,
            kind.roughness,
            *kind.walk,
        ]
        assert [float(number) for number in re.findall(r"-?[\d.]+", row) if float(number)] == [
            s for s in settings if s
        ]
