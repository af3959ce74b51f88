# The study. Change a value for one run with, say, `--config replicates=20 stream=fresh seed=7`,
# or add to any mapping with `--configfile mine.yaml`. docs/workflow.md explains each key.

replicates: 500
interval_replicates: null # fewer replicates for the intervals alone; null means all
stream: r # r: R's streams, which with seed 0 are the paper's. fresh: NumPy's
seed: 0
as_published: true # keep the paper's quirks, unless a method or an algorithm says otherwise

# Replicates in one job. They change no value.
chunk_size: 500
interval_chunk_size: 25 # Algorithm 2

# Quantiles by their exceedance probability, and confidence levels in percent.
targets: [1/n, 1/10n, 1/100n]
interval_targets: [1/n, 1/3n, 1/5n, 1/10n, 1/25n, 1/50n, 1/100n, 1/200n, 1/500n]
confidences: [50, 80, 95]

# A selector of the library needs no entry to run at its defaults under its own name.
methods:
  eqd:
    exceptions:
      nidd: { options: { n_bootstraps: 200 } }
  wadsworth:
    after: eqd # its null distribution is drawn from where EQD left the replicate's stream
    exceptions:
      nidd: { after: null }
  danielsson2019_hill: { selector: danielsson2019, as_published: false }
  eqd_no_bootstrap: { selector: eqd, options: { n_bootstraps: 0 } }
  eqd_observed:
    selector: eqd
    options: { calibration: observed }
    exceptions:
      case4: { serial_seed: 12345 } # the paper drew these samples and resamples from one stream
  eqd_B200: { selector: eqd, options: { n_bootstraps: 200 } }
  eqd_B400: { selector: eqd, options: { n_bootstraps: 400 } }
  eqd_B1000: { selector: eqd, options: { n_bootstraps: 1000 } }
  eqd_m0.5n: { selector: eqd, options: { quantiles_per_value: 0.5 } }
  eqd_m1n: { selector: eqd, options: { quantiles_per_value: 1 } }
  eqd_m2n: { selector: eqd, options: { quantiles_per_value: 2 } }
  eqd_m10n: { selector: eqd, options: { quantiles_per_value: 10 } }
  eqd_m0.5nu: { selector: eqd, options: { quantiles_per_excess: 0.5 } }
  eqd_m1nu: { selector: eqd, options: { quantiles_per_excess: 1 } }
  eqd_m2nu: { selector: eqd, options: { quantiles_per_excess: 2 } }
  eqd_m10nu: { selector: eqd, options: { quantiles_per_excess: 10 } }

algorithms:
  alg1: { uncertainty: parameter, n_simulations: 200 }
  alg1b: { uncertainty: rate, n_simulations: 200 }
  alg1b_drawn_rate: { uncertainty: rate, n_simulations: 200, as_published: false }
  alg2: { uncertainty: threshold, n_resamples: 200, n_simulations: 200 }

# A batch runs each of its methods on each of its scenarios and grids; without `grids`, on the scenario's
# standard grid. What an earlier batch has is not run again. `name: null` drops a batch.
selections:
  headline: # Tables 2 and 3
    scenarios: [case1, case2, case3, case4]
    methods: [eqd, wadsworth, northrop]
  nidd: # Table 7
    scenarios: [nidd]
    grids: [0(1)93, 0(1)90, 0(1)80, 0(20)80, 0(30)90, 0(25)75, 0;10;40;70]
    methods: [eqd, wadsworth, northrop]
  standard:
    scenarios: [case0, case1, case2, case3, case4, case5, case6, case7, gaussian]
    methods:
      [eqd, varty, wadsworth, northrop, northrop_coleman, danielsson2001, danielsson2019, danielsson2019_hill]
  large:
    scenarios: [case8, gaussian_large]
    methods:
      [eqd, varty, wadsworth, northrop, northrop_coleman, danielsson2001, danielsson2019, danielsson2019_hill]
  fine_grid: # Tables S.18 and S.19
    scenarios: [case8]
    grids: [0(0.5)95]
    methods: [eqd, wadsworth, northrop]
    chunk_size: 250
  above_mode: # Table S.20
    scenarios: [case1, case4]
    grids: [0(5)95 above mode]
    methods: [eqd, wadsworth, northrop]
  whole_gaussian: # Table S.21
    scenarios: [gaussian]
    grids: [0(5)95]
    methods: [eqd, wadsworth, northrop]
  tuning: # Tables S.4 and S.5
    scenarios: [case1]
    methods:
      - eqd_B200
      - eqd_B400
      - eqd_B1000
      - eqd_m0.5n
      - eqd_m1n
      - eqd_m2n
      - eqd_m10n
      - eqd_m0.5nu
      - eqd_m1nu
      - eqd_m2nu
      - eqd_m10nu
  calibration: # Table S.6
    scenarios: [case1, case2, case3, case4]
    methods: [eqd_observed]
  no_bootstrap: # Tables S.7 and S.8
    scenarios: [case0, case1, case2, case3, case4, gaussian]
    methods: [eqd_no_bootstrap]

intervals:
  coverage: # Tables 4, 6, S.22 and S.23
    scenarios: [case4, gaussian]
    methods: [eqd]
    algorithms: [alg1, alg1b, alg1b_drawn_rate, alg2]
