# The bench, `snakemake beyond`. docs/bench.md explains each key, and how to add a selector or a distribution.
beyond:
  replicates: 1000
  targets: [1/n, 1/10n, 1/100n]
  designs: # the first grid of each is its standard one
    - { n: 200, grids: [50(5)95] }
    - { n: 1000, grids: [50(5)95, 0(5)95, 80(1)98] }
    - { n: 5000, grids: [50(5)95] }
  distributions:
    [case1, case4, gaussian, lognormal, gamma, weibull, student, burr, bounded, late_tail, rain_like, rounded]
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
  variants:
    quantile_95: { selector: quantile, options: { level: 0.95 } }
  plugins: # name: file
    selectors: {}
    distributions: {}
  chunk_sizes: { default: 250, top_k: 100, varty: 125 } # replicates in one job. They change no value
  intervals:
    replicates: 300
    n: 1000
    grid: 50(5)95
    distributions: [case4, gaussian, lognormal, late_tail]
    methods: [eqd, tails, quantile_90, quantile_95, averaged]
    other_grids: {} # grid: [methods]
    confidence: 95
    n_resamples: 200
    n_simulations: 200
    chunk_sizes: { default: 25, quantile_90: 150, quantile_95: 150, averaged: 150 }
  applications:
    series: [nidd, rain, danish]
    grids: [0(5)95, 50(5)95, 80(1)98]
