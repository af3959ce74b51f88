import os
import subprocess

from study_tools import ROOT


def test_the_cluster_test_refuses_to_run_beside_another_slurm(tmp_path):
    theirs = tmp_path / "slurm.conf"
    theirs.write_text("ClusterName=theirs\n")
    environment = {**os.environ, "SLURM_CONF": str(theirs), "PYTHON": str(tmp_path / "absent")}
    done = subprocess.run(
        ["bash", ROOT / "tests/cluster/run.sh"], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert f"refusing to run beside another Slurm: {theirs} exists" in done.stderr
