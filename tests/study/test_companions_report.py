import pytest

from tailcut.study.companions.findings import CANNOT, Finding, verdict, write_captions, write_findings
from tailcut.study.companions.report import write_report


@pytest.mark.parametrize(
    ("checks", "expected"),
    [([1, 1], "holds"), ([1, 0], "partly"), ([0, 0], "does not hold"), ([], "cannot be redone")],
)
def test_verdict(checks, expected):
    assert verdict(checks) == expected


def report(folder, findings, **options):
    results = folder / "results" / "companions"
    files = [results / "top_k" / name for name in ("findings.csv", "figures.csv", "spread.csv")]
    write_findings(findings, files[0])
    write_captions({"figure_1": "Estimates along k.", "figure_2": "Skipped."}, files[1])
    write_report({"top_k": [*files, folder / "figures" / "figure_1.png"]}, results / "REPORT.md", **options)
    return (results / "REPORT.md").read_text(encoding="utf-8")


def test_the_report_counts_lists_and_links(tmp_path):
    findings = [Finding("k* is 65.", "holds", "It is."), Finding("The claims.", CANNOT, "They are private.")]
    text = report(tmp_path, findings)
    assert "| Top-k by change points | 1 | 0 | 0 | 1 |" in text
    assert r"| k\* is 65. | **holds** | It is. |" in text
    assert "- Top-k by change points: The claims. They are private." in text
    assert "[Figure 1](../../figures/figure_1.png): Estimates along k." in text
    assert "[spread.csv](top_k/spread.csv)" in text
    assert "Skipped" not in text
    assert "reduced run" not in text
    assert "at most 20 replicates" in report(tmp_path, findings, replicates=20)


def test_an_unknown_verdict_is_refused(tmp_path):
    with pytest.raises(ValueError, match="the verdict 'maybe'"):
        report(tmp_path, [Finding("A claim.", "maybe", "")])
