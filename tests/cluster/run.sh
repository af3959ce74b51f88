#!/usr/bin/env bash
# Starts a one-node Slurm, submits a small run through profiles/slurm, cancels a job on the way, and checks
# that the values equal a local run's. Daemons and clients see no network but their own loopback.
#
# PYTHON names an interpreter that has tailcut[workflow] (default .venv/bin/python). KEEP=1 keeps the files.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
here=$root/tests/cluster
PATH=$PATH:/usr/sbin:/sbin

say() { echo "test-cluster: $*"; }
fail() {
    say "FAILED: $*" >&2
    exit 1
}

# wait_for SECONDS COMMAND...
wait_for() {
    local deadline=$((SECONDS + $1))
    until "${@:2}"; do
        ((SECONDS < deadline)) || return 1
        sleep 0.5
    done
}

prepare() {
    # Our own slurm.conf is visible only inside the test, so any that can be seen from here is another's.
    local file program python=${PYTHON:-$root/.venv/bin/python}
    for file in "${SLURM_CONF:-}" /etc/slurm/slurm.conf /etc/slurm-llnl/slurm.conf /usr/local/etc/slurm.conf \
        /run/slurm/conf/slurm.conf; do
        [[ ! -e $file ]] || fail "refusing to run beside another Slurm: $file exists"
    done
    [[ -z ${SLURM_CONF_SERVER:-} ]] || fail "refusing to run beside another Slurm: SLURM_CONF_SERVER is set"
    if (($(id -u) != 0)); then
        say "SKIPPED: starting Slurm needs root"
        exit 0
    fi
    for program in slurmctld slurmd sbatch munged ip unshare; do
        command -v $program >/dev/null ||
            fail "$program is missing. On Debian: apt-get install slurmctld slurmd slurm-client munge iproute2"
    done
    [[ -x $python ]] || fail "$python is missing: run make setup"
    unshare --net --uts --mount true || fail "this system does not let root make namespaces"

    run=$(mktemp -d -t tailcut-cluster.XXXXXX)
    chmod 755 "$run"
    trap '[[ -n ${KEEP:-} ]] && say "kept $run" || rm -rf "$run"' EXIT

    # Once installed, the plugin calls Slurm whenever Snakemake starts. So it gets an environment of its own,
    # which borrows every other package from $python and runs Snakemake only inside the namespace.
    say "installing the Slurm plugin"
    local packages='import sysconfig; print(sysconfig.get_path("purelib"))'
    "$python" -m venv --without-pip "$run/venv"
    echo "import site; site.addsitedir('$("$python" -c "$packages")')" \
        >"$("$run/venv/bin/python" -c "$packages")/borrowed.pth"
    "$run/venv/bin/python" -m pip install --quiet "snakemake-executor-plugin-slurm>=2.8,<3"

    unshare --net --uts --mount bash "$here/run.sh" --inside "$run"
}

start_slurm() {
    [[ -z $(ip -brief link show up) ]] || fail "not in a namespace of our own"
    ip link set lo up
    ip address add 127.0.0.2/8 dev lo
    hostname localhost

    mkdir -p "$run"/{etc,state,spool}
    sed "s|@RUN@|$run|" "$here/slurm.conf.in" >"$run/etc/slurm.conf"
    mount --bind "$run/etc" /etc/slurm
    export SLURM_CONF=/etc/slurm/slurm.conf

    (umask 077 && head -c 1024 /dev/urandom >"$run/munge.key")
    munged --key-file="$run/munge.key" --socket="$run/munge.sock" --pid-file="$run/munged.pid" \
        --log-file="$run/munged.log" --seed-file="$run/munged.seed"
    slurmctld -c
    slurmd
    wait_for 60 node_is_idle || fail "Slurm did not start: $(tail -n 5 "$run"/slurm*.log)"
    say "$(sinfo --version) is up"
}

node_is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }
has_ended() { [[ ! -e /proc/$1 ]] || grep -qs '^State:.Z' "/proc/$1/status"; }

stop_slurm() {
    set +e
    local daemon pid
    [[ -z ${driver:-} ]] || kill "$driver" 2>/dev/null
    if [[ -s $run/slurmctld.pid ]]; then
        scancel --partition=main
        wait_for 40 queue_is_empty
    fi
    for daemon in slurmd slurmctld munged; do
        [[ -s $run/$daemon.pid ]] || continue
        pid=$(<"$run/$daemon.pid")
        kill "$pid"
        wait_for 20 has_ended "$pid" || kill -KILL "$pid"
    done
}

# snake FOLDER ARGUMENTS...
snake() {
    exec "$run/venv/bin/python" -m snakemake results/summary.csv --snakefile "$root/Snakefile" \
        --directory "$run/$1" --configfile "$here/small.yaml" "${@:2}" >"$run/$1.log" 2>&1
}

find_victim() {
    has_ended "$driver" && fail "the run ended before a job could be cancelled: $(tail -n 30 "$run/cluster.log")"
    read -r victim label < <(squeue --noheader --states=RUNNING --format='%i %k' | grep rule_simulate)
}

# Slurm's own record must show one cancelled job, its retry with more of both limits, and one CPU a job.
check_jobs() {
    squeue --noheader --states=all --sort=i --format='%i %T %C %l %m %M %k' | tee "$run/jobs.txt" |
        cat <(echo JOB STATE CPUS LIMIT MEMORY TIME RULE) -
    awk -v victim="$victim" -v label="$label" '
        $3 != 1 { problem = "job " $1 " asked for " $3 " CPUs" }
        $7 ~ /^rule_(summar|publish)/ { problem = "a local rule was submitted: " $7 }
        $1 == victim { cancelled = $2 == "CANCELLED"; minutes = $4 + 0; memory = $5 + 0; next }
        $7 == label && $2 == "COMPLETED" { retried = $4 + 0 == 2 * minutes && $5 + 0 == 2 * memory }
        END {
            if (!cancelled) problem = "job " victim " is not recorded as cancelled"
            else if (!retried) problem = "it was not submitted again with twice the memory and time"
            if (problem) { print problem; exit 1 }
        }' "$run/jobs.txt" || fail "the jobs were not as the profile asks"
}

test_inside() {
    run=$1
    local size="replicates=6 interval_replicates=3"
    trap stop_slurm EXIT
    trap 'exit 130' INT TERM
    start_slurm

    say "running locally, in one chunk"
    (snake local --cores 1 --config $size) || fail "the local run failed: $(tail -n 30 "$run/local.log")"

    say "running through sbatch, in smaller chunks"
    snake cluster --profile "$root/profiles/slurm" --jobs 2 --default-resources slurm_partition=main \
        --slurm-status-command squeue \
        --slurm-init-seconds-before-status-checks 5 --seconds-between-status-checks 5 \
        --config $size chunk_size=3 interval_chunk_size=2 &
    driver=$!
    wait_for 300 find_victim || fail "no job of the rule simulate started"
    scancel "$victim"
    say "cancelled job $victim ($label)"
    wait_for 900 has_ended "$driver" || fail "the run did not end: $(tail -n 30 "$run/cluster.log")"
    wait "$driver" || fail "the run failed: $(tail -n 30 "$run/cluster.log")"
    driver=

    check_jobs
    "$run/venv/bin/python" "$here/same_values.py" "$run/local/results" "$run/cluster/results"
    say "PASSED"
}

if [[ ${1:-} == --inside ]]; then test_inside "$2"; else prepare; fi
