# snakemake --profile profiles/slurm. docs/cluster.md has the steps.
executor: slurm
jobs: 500
local-cores: 2 # summaries, tables and reports run where Snakemake does
latency-wait: 60
retries: 2
keep-going: true

# A few hundred jobs for the main paper. A --config on the command line replaces this list.
config:
  - chunk_size=100
  - interval_chunk_size=5

# Megabytes and minutes for a chunk of replicates. A second attempt gets twice as much, and a third three times.
# They are not default-resources, which a user's account and partition on the command line would replace.
set-resources:
  simulate:
    mem_mb: 1500 * attempt
    runtime: 20 * attempt
