#!/usr/bin/env bash
# Installs the package from a wheel and from a git URL, each in a new environment outside the checkout, and uses
# it there. The wheel is built from the working tree; the git URL gives the last commit.
#
# PYTHON names the interpreter (default python3). KEEP=1 keeps the files.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
python=${PYTHON:-python3}
scratch=$(mktemp -d -t tailcut-install.XXXXXX)
trap '[[ -n ${KEEP:-} ]] && say "kept $scratch" || rm -rf "$scratch"' EXIT
unset PYTHONPATH
export NUMBA_CACHE_DIR=$scratch/compiled

say() { echo "test-install: $*"; }
fail() {
    say "FAILED: $*" >&2
    exit 1
}

# prints TEXT COMMAND...: the command succeeds, and prints the text.
prints() {
    local printed
    printed=$("${@:2}" 2>&1) || fail "${*:2}: $printed"
    [[ $printed == *"$1"* ]] || fail "${*:2} did not print '$1': $printed"
}

# refuses TEXT COMMAND...: the command fails, and prints the text.
refuses() {
    local printed
    if printed=$("${@:2}" 2>&1); then fail "${*:2} did not fail"; fi
    [[ $printed == *"$1"* ]] || fail "${*:2} did not print '$1': $printed"
}

new_environment() {
    bin=$scratch/$1/bin
    "$python" -m venv "$scratch/$1"
}

install() { "$bin/python" -m pip install --quiet --no-compile "$@"; }

check_core() {
    local nidd
    nidd=$("$bin/python" "$root/tests/install/check_core.py")
    prints '"threshold": 67.09' "$bin/tailcut" select "$nidd" --grid 0:93:1 --bootstraps 200 --r-seed 11111 \
        --as-published --json
    prints 100 "$bin/tailcut" levels "$nidd" --years 35 --bootstraps 10 --report "$bin/../nidd.html"
    grep -q '</html>' "$bin/../nidd.html" || fail "the report is not whole"
    prints "Usage" "$bin/python" -m tailcut --help
    refuses "[workflow]" "$bin/tailcut" reproduce unused
    [[ ! -e unused ]] || fail "reproduce made a folder without Snakemake"
}

cd "$scratch"

say "from a wheel"
new_environment "from a wheel"
"$bin/python" -m pip wheel --quiet --no-deps --wheel-dir dist "$root"
wheel=$(echo "$scratch"/dist/tailcut-*.whl)
install "$wheel"
check_core

say "the packaged workflow, in a folder with spaces"
install "$wheel[workflow]"
study="$scratch/a referee's study"
mkdir "$study"
echo mine >"$study/config.yaml"
prints "73" "$bin/tailcut" reproduce "$study" headline
for table in 2 3 7; do
    cmp "$study/results/tables/table_$table.csv" "$root/results/tables/table_$table.csv" ||
        fail "Table $table is not the committed one"
done
[[ $(<"$study/config.yaml") == mine ]] || fail "reproduce overwrote a file that it did not make"
prints "Nothing to be done" "$bin/tailcut" reproduce "$study" results/tables/table_2.csv
prints "dry-run" "$bin/tailcut" reproduce "$study" --dry-run all companions beyond \
    --config "northrop={waves: {url: null}}"
prints "OK: 0 of 73" "$bin/tailcut" compare "$study/results"
mkdir -p taken/results
echo mine >taken/results/summary.csv
refuses "did not make it" "$bin/tailcut" reproduce taken headline

say "from a git URL"
new_environment git
install "tailcut @ git+file://localhost${root// /%20}"
check_core

say "PASSED"
