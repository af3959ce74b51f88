import pytest
from click.testing import CliRunner
from study_tools import ROOT

from tailcut.cli import main
from tailcut.cli.reproduce import claim, snakemake_arguments


@pytest.mark.parametrize("name", ["results/summary.csv", "figures/mine.png", "logs"])
def test_a_folder_with_anothers_outputs_is_refused_untouched(tmp_path, name):
    theirs = tmp_path / name
    theirs.parent.mkdir(exist_ok=True)
    theirs.write_text("mine")
    before = set(tmp_path.rglob("*"))
    result = CliRunner().invoke(main, ["reproduce", str(tmp_path), "headline"])
    assert result.exit_code != 0
    assert "did not make it" in result.output
    assert (set(tmp_path.rglob("*")), theirs.read_text()) == (before, "mine")


def test_its_own_folder_is_taken_up_again_beside_other_files(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    claim(tmp_path)
    (tmp_path / "results" / "summary.csv").write_text("ours")
    claim(tmp_path)
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "all_cores"),
    [([], True), (["-n", "--config", "seed=1"], True), (["-c2"], False), (["--profile=slurm"], False)],
)
def test_all_cores_are_used_unless_the_user_says(tmp_path, arguments, all_cores):
    assert ("--cores" in snakemake_arguments(tmp_path, arguments)) == all_cores


def test_the_packaged_profile_is_found_by_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert snakemake_arguments(tmp_path, ["--profile", "slurm"])[-1] == str(ROOT.resolve() / "profiles/slurm")


def test_another_directory_is_refused(tmp_path):
    result = CliRunner().invoke(main, ["reproduce", str(tmp_path / "new"), "--directory", "elsewhere"])
    assert result.exit_code != 0
    assert "leave out --directory" in result.output
    assert not (tmp_path / "new").exists()
