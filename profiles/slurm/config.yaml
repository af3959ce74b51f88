# snakemake --profile profiles/slurm. docs/cluster.md has the steps, and the measurements behind these limits.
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

# Megabytes and minutes. A second attempt gets twice as much of both, and a third three times.
default-resources:
  mem_mb: 2000 * attempt
  runtime: 15 * attempt

set-resources:
  simulate: &short
    mem_mb: 1200 * attempt
    runtime: 5 * attempt
  select:
    mem_mb: 1200 * attempt
    runtime: 20 * attempt
  bootstrap: &long
    mem_mb: 1200 * attempt
    runtime: 10 * attempt
  figures: *short
  nidd_analysis: *short
  nidd_scores: *short
  northrop_coleman_simulate: *long
  northrop_coleman_outputs: *short
  northrop_simulate: *long
  northrop_outputs:
    mem_mb: 1500 * attempt
    runtime: 10 * attempt
  minkah_simulate: *long
  minkah_summarise: *short
  minkah_figures: *short
  minkah_applications: *short
  top_k_simulate: *long
  top_k_outputs: *short
  beyond_selections: *long
  beyond_intervals: *long
  beyond_applications: *short
  beyond_tables: &large
    mem_mb: 2000 * attempt
    runtime: 15 * attempt
  anderson_darling_table: *large
