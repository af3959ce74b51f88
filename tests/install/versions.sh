#!/usr/bin/env bash
# Usage: versions.sh oldest|newest [pytest's arguments]
# Runs the tests with the oldest or the newest version of each dependency that pyproject.toml allows.
set -euo pipefail

case ${1:-} in
oldest) resolution=lowest-direct ;;
newest) resolution=highest ;;
*) echo "usage: $0 oldest|newest [pytest's arguments]" >&2 && exit 2 ;;
esac

cd "$(dirname "$0")/../.."
scratch=$(mktemp -d -t tailcut-versions.XXXXXX)
trap 'rm -rf "$scratch"' EXIT
export NUMBA_CACHE_DIR=$scratch/compiled

# pip cannot ask for the oldest versions, so uv chooses them and pip installs them.
"${PYTHON:-python3}" -m venv "$scratch/venv"
python=$scratch/venv/bin/python
"$python" -m pip install --quiet uv
"$python" -m uv pip compile --quiet pyproject.toml --all-extras --resolution $resolution --python "$python" \
    --output-file "$scratch/versions.txt"
"$python" -m pip install --quiet --no-compile --requirement "$scratch/versions.txt" --editable .
grep -E '^(click|jinja2|joblib|matplotlib|numba|numpy|pandas|pyarrow|scipy|snakemake)==' "$scratch/versions.txt"
"$python" -m pytest "${@:2}"
