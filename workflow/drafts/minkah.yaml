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
  # Forms of the quantile and expectile curves. Figures draw the first in bold.
  curves:
    straight_line: {degree: 1, log_response: false}
    log_line: {degree: 1, log_response: true}
  applications:
    # k in Figures 1 and 5, and Figure 6's points on the covariate's range scaled from 0 to 1.
    percent: 25
    points: [0.1, 0.4, 0.7, 0.9]
