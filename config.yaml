# The study. Change a value for one run with, say, `--config replicates=20 stream=fresh seed=7`,
# or add to any mapping with `--configfile mine.yaml`. workflow/schemas/ describes each key.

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

# Scenarios of your own, for a batch or the bench: a continuous law of scipy.stats, or a plug-in's file.
#   mine: { law: fisk, parameters: { c: 3, scale: 2 }, n: 700 }
scenarios: {}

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

# `snakemake reruns`: the whole run again and again, for the cells that the comparison leaves in doubt.
reruns: { runs: 100, seed: 1, chunk_size: 12500 }

# The companion studies, `snakemake companions`, and the bench.

# Northrop and Coleman (2014). Grids are sample quantiles in percent, and differ in their numbers of levels.
northrop_coleman:
  alpha: 0.05
  power: # Figure 2; its left panel shows the first grid
    runs: 1000
    chunk_size: 1000
    laws: [exponential, normal, hybrid]
    sizes: [2000, 500]
    grids: ["50(5)95", "50;60;70;80;90;95", "50(2.5)95"]
  null_distribution: # Figure 3
    runs: 10000
    chunk_size: 10000
    sizes: [300, 1000]
    grids: ["50;70;90;95", "50(5)95", "50(2.5)95"]
    lowest: [50, 90]
  nidd: # thresholds in cubic metres a second; the first step gives the main grid
    lowest: 65
    highest: 120
    steps: [5, 2.5, 11]
    simulations: 1000
    compared: [70, 75]

# Northrop, Attalides and Jonathan (2017). Periods are in years; `draws` are from each posterior.
northrop:
  priors: # Study 1. Figure 4 has the first shape and rate, and Figure 5 the last
    runs: 10000
    chunk_size: 2500
    size: 500
    per_year: 10
    draws: 1000
    shapes: [0.1, -0.2]
    rates: [0.5, 0.1]
    periods: [100, 1000, 10000, 100000]
  strategies: # Study 2
    runs: 1000
    chunk_size: 500
    size: 500
    per_year: 10
    draws: 1000
    grid: "50(5)90"
    laws: # the threshold, in percent, that one who knew the law would take, then another
      exponential: [50, 90]
      normal: [90, 50]
      hybrid: [75, 90]
    periods: [100, 200, 500, 1000, 2000, 5000, 10000]
  waves: # A site's heights come from its path or, without one, from `url`. docs/northrop.md has more
    north_sea: null
    gulf_of_mexico: null
    url: https://raw.githubusercontent.com/paulnorthrop/threshr/75a73c6b4030ec085eb90688d68128452e031562/data
    draws: 10000

# Minkah and de Wet: constant, quantile and expectile thresholds under a covariate.
minkah:
  runs: 1000
  chunk_size: 1000
  laws: [pareto, burr, frechet]
  sizes: [1000, 2000, 5000]
  # k, as a percentage of n.
  percents: [5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95]
  # The covariate values at which the tail index is estimated.
  points: [0.32, 0.57, 0.99]
  # The paper leaves the next two open. The Burr's survival function is (1 + y^tau)^-lambda.
  burr_lambda: 2
  # Forms of the quantile and expectile curves. Each is run under three models for the scale.
  curves:
    straight_line: {degree: 1, log_response: false}
    log_line: {degree: 1, log_response: true}
  applications:
    # k in Figures 1 and 5, and Figure 6's points on the covariate's range scaled from 0 to 1.
    percent: 25
    points: [0.1, 0.4, 0.7, 0.9]

# The top-k rule on Exp(1) samples. Figures 1-4 show the first sample of the first size.
top_k:
  runs: 1000
  chunk_size: 500
  sizes: [500, 2000]
  n_permutations: 1000
  alpha: 0.05

# Trends and pooled stations, `snakemake extensions`: the replicates of each cell of its three tables.
extensions:
  trends: 100
  warnings: 300
  regions: 40
  chunk_size: 1000

# The bench, `snakemake beyond`. docs/bench.md explains it, and docs/plugins.md how to add to it.
beyond:
  replicates: 1000
  targets: [1/n, 1/10n, 1/100n]
  # The first grid of each is its standard one. `algorithm_2` replicates of every law get the default interval.
  designs:
    - { n: 200, grids: [50(5)95], algorithm_2: 10 }
    - { n: 1000, grids: [50(5)95, 0(5)95, 80(1)98], algorithm_2: 9 }
    - { n: 5000, grids: [50(5)95], algorithm_2: 2 }
  distributions:
    [case1, case4, gaussian, lognormal, gamma, weibull, student, burr, bounded, late_tail, rain_like, rounded,
    case2, case3, case6, case7, weibull_075, weibull_125, exponential, gpd_heavy, gpd_light, half_t, frechet,
    half_cauchy, log_pareto, log_logistic, piecewise_up, piecewise_down, extended_half, extended_three,
    mixture, tapered, heaped, rain, danish]
  further: # these of the distributions, and all records, get fewer methods and replicates
    distributions:
      [case2, case3, case6, case7, weibull_075, weibull_125, exponential, gpd_heavy, gpd_light, half_t, frechet,
      half_cauchy, log_pareto, log_logistic, piecewise_up, piecewise_down, extended_half, extended_three,
      mixture, tapered, heaped]
    methods: [fit_tail, averaged, eqd, eqd_default, tails]
    replicates: 200
  records: {} # name: file, for more real records to sample from
  methods: # quantile_90 always runs, since it stands in where a method fails
    - eqd
    - varty
    - tails
    - wadsworth
    - northrop
    - northrop_coleman
    - forward_stop
    - danielsson2001
    - danielsson2019
    - top_k
    - quantile_90
    - quantile_95
    - eqd_default # on the library's default grid, whatever the design's
    - fit_tail
  variants:
    quantile_95: { selector: quantile, options: { level: 0.95 } }
  plugins: # name: file
    selectors: {}
    estimators: {}
    distributions: {}
  chunk_sizes: { default: 250, top_k: 100, varty: 125, fit_tail: 125, averaged: 50 } # replicates in one job. They change no value
  intervals:
    replicates: 300
    n: 1000
    grid: 50(5)95
    distributions: [case4, gaussian, lognormal, late_tail]
    methods: [eqd, tails, quantile_90, quantile_95, averaged]
    other_grids: { 0(5)95: [eqd] } # the default of the library
    confidence: 95
    n_resamples: 200
    n_simulations: 200
    chunk_sizes: { default: 25, quantile_90: 150, quantile_95: 150, averaged: 150 }
  applications:
    series: [nidd, rain, danish]
    grids: [0(5)95, 50(5)95, 80(1)98]
