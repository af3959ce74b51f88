# Written for commit 9b1057d, which made the folder `results` from it: `snakemake headline results/summary.csv`.
replicates: 3
methods:
  varty_B20: { selector: varty, options: { n_bootstraps: 20 } }
algorithms:
  alg2: { n_resamples: 3, n_simulations: 10 }
selections:
  headline: { scenarios: [case2], methods: [eqd, wadsworth, varty_B20] }
  nidd: { grids: [0(20)80], methods: [eqd] }
  standard: null
  large: null
  fine_grid: null
  above_mode: null
  whole_gaussian: null
  tuning: null
  calibration: null
  no_bootstrap: null
intervals:
  coverage: { scenarios: [case2], algorithms: [alg1, alg1b, alg2] }
interval_targets: [1/n]
confidences: [95]
beyond:
  variants: { quantile_95: { options: { level: 0.96 } } }
  methods: [eqd]
  plugins: { distributions: { frechet: examples/frechet.py } }
  chunk_sizes: { top_k: 10 }
  intervals: { methods: [eqd], chunk_sizes: { quantile_95: 10 } }
