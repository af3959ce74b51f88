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
  waves: # Paths of files with one column of heights; docs/northrop.md says where to get them
    north_sea: null
    gulf_of_mexico: null
    draws: 10000
