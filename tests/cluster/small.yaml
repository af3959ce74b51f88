# A run of a few jobs, with every kind that the main study submits.
selections:
  headline: { scenarios: [case2], methods: [eqd, wadsworth] }
  nidd: null
  standard: null
  large: null
  fine_grid: null
  above_mode: null
  whole_gaussian: null
  tuning: null
  calibration: null
  no_bootstrap: null
algorithms:
  alg2: { n_resamples: 10, n_simulations: 20 }
intervals:
  coverage: { scenarios: [case2], algorithms: [alg1, alg2] }
