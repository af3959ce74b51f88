# snakemake --profile profiles/slurm --slurm-... See docs/cluster.md.
executor: slurm
jobs: 500
local-cores: 2
latency-wait: 60
retries: 2
keep-going: true

config:
  - chunk_size=100
  - interval_chunk_size=5

default-resources:
  mem_mb: 2000 * attempt
  runtime: 15 * attempt

set-resources:
  simulate:
    mem_mb: 1000 * attempt
    runtime: 5 * attempt
  select:
    mem_mb: 1000 * attempt
    runtime: 10 * attempt
  bootstrap:
    mem_mb: 1000 * attempt
    runtime: 5 * attempt
