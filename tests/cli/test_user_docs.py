"""Run the commands and the Python of the users' pages, and compare what the pages say they print."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from tailcut.cli import estimate, levels, main

ROOT = Path(__file__).parents[2]
PAGES = {
    name: (ROOT / "docs" / name).read_text("utf-8") for name in ("guide.md", "command-line.md", "files.md")
}
NUMBER = re.compile(r"\d[\d,]*\.?\d*")


def blocks(language):
    return [
        block for page in PAGES.values() for block in re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)
    ]


@pytest.fixture(autouse=True)
def in_a_copy_of_the_project(tmp_path, monkeypatch):
    for folder in ("docs/gauge", "src/tailcut/data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


def run(line):
    command, _, piped = line.partition(" < ")
    program, *arguments = shlex.split(command)
    result = CliRunner().invoke(
        main, arguments, Path(piped).read_bytes() if piped else None, catch_exceptions=False
    )
    assert (program, result.exit_code) == ("tailcut", 0), result.output
    return re.sub(r"(?m)^(This will take|Slower than|tailcut: compiling).*\n", "", result.output)


def assert_alike(printed, shown):
    """The same words. Another processor may round a near tie the other way, which moves a limit a little."""
    assert NUMBER.sub("0", printed).split() == NUMBER.sub("0", shown).split()
    ours, theirs = ([float(n.replace(",", "")) for n in NUMBER.findall(text)] for text in (printed, shown))
    assert ours == pytest.approx(theirs, rel=0.02)


@pytest.mark.parametrize("block", blocks("console"), ids=lambda block: block.split("\n")[0])
def test_a_command_prints_what_the_page_shows(block):
    line, shown = block.removeprefix("$ ").split("\n", 1)
    file = line.split()[2]
    if file.endswith(".nc"):
        pytest.importorskip("xarray")
    if not Path(file).exists():  # the page generates it
        exec(next(code for code in blocks("python") if f'"{file}"' in code), {})
    assert_alike(run(line), shown)


@pytest.mark.parametrize("line", "".join(blocks("sh")).splitlines())
def test_a_command_runs(line):
    assert "threshold" in run(line).lower()


@pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")
def test_the_guides_python_gives_the_guides_answer(capsys):
    exec(blocks("python")[-1], {})
    assert_alike(
        capsys.readouterr().out, re.search(r"(?s)Return period.*?(?=Read:)", blocks("console")[1])[0]
    )
    assert Path("gauge.html").stat().st_size > 10_000


def test_every_flag_is_documented():
    text = PAGES["command-line.md"] + PAGES["files.md"]
    options = [*levels.command.params, *estimate.command.params]
    flags = [flag for option in options for flag in option.opts if flag.startswith("--")]
    assert [flag for flag in flags if f"`{flag}" not in text] == []


def test_the_readmes_two_examples_give_one_answer(capsys):
    readme = (ROOT / "README.md").read_text("utf-8")
    exec(re.search(r"(?s)```python\n(.*?)```", readme)[1], {})
    threshold = float(capsys.readouterr().out.split()[0])
    assert f"Threshold   {threshold:g}," in run(re.search(r"(?m)^tailcut levels .*", readme)[0])
    assert f"{threshold:g}" in Path("nidd.html").read_text("utf-8")
