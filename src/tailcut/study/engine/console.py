"""Snakemake for a person. It takes Snakemake's arguments, shows progress and results, and logs the rest."""

import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryFile

from tqdm import tqdm

LOG = Path("logs/snakemake.log")

_STEPS = re.compile(r"(\d+) of (\d+) steps")
_SHOWN = re.compile(r"Warning: |Cannot start: |Nothing to be done|Error in rule|\w+(Error|Exception): .")


def main(arguments: list[str]) -> int:
    """Run Snakemake, and return its exit status."""
    LOG.parent.mkdir(exist_ok=True)
    print(f"Running Snakemake, whose log is {LOG}.", file=sys.stderr)
    command = [sys.executable, "-m", "snakemake", *arguments]
    with LOG.open("w", encoding="utf-8", buffering=1) as log, TemporaryFile("w+", encoding="utf-8") as said:
        with (
            subprocess.Popen(command, stdout=said, stderr=subprocess.PIPE, text=True) as run,
            tqdm(bar_format="{n} of {total} steps |{bar}| {elapsed}", ncols=70, leave=False, delay=1) as bar,
        ):
            for line in run.stderr or ():
                log.write(line)
                if steps := _STEPS.match(line):
                    bar.total = int(steps[2])
                    bar.update(int(steps[1]) - bar.n)
                elif _SHOWN.match(line):
                    bar.write(line.rstrip(), file=sys.stderr)
        said.seek(0)
        print(said.read(), end="")
    if run.returncode:
        print(f"The run failed. {LOG} has the details.", file=sys.stderr)
    return run.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
