# Snakemake applies this to every run. Its keys override those of any --profile, so it stays small.
scheduler: greedy # the default solves an integer program for each batch of jobs
rerun-incomplete: true
rerun-triggers: [mtime] # the store's paths say what is in them, so a touched script need rerun nothing
