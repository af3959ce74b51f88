title: "Northrop and Coleman (2014): is the shape constant above here?"
opening: >-
  The paper replaces the reading of a parameter stability plot by a score test and a likelihood-ratio test of a
  constant shape. It checks the score test's size and power by simulation, and applies the tests to the River Nidd and
  to 72 sites in the Gulf of Mexico. Its designs are given in enough detail to repeat, and we repeat all but the Gulf,
  whose data we lack. Our runs use other random numbers, so a small difference that its figures show may be within our
  noise.
claims:
  - section: Section 3
    text: Where the shape is constant, the score test rejects at close to its nominal level.
    criterion: each rate on exponential data, and on the hybrid from 75% up, is within half the level of it.
    check: size
  - section: Section 3
    text: Where the shape is not constant, the test rejects less often with fewer excesses.
    criterion: >-
      the rate falls from the lowest threshold to the highest, and from the larger sample to the smaller.
    check: power
  - section: Section 3
    text: Where the shape is not constant, it rejects more often with fewer thresholds.
    criterion: the rate falls from the coarsest grid to the finest.
    check: fewer_thresholds
  - section: Section 3
    text: On normal data the likelihood-ratio test rejects less often than the score test, if only marginally.
    criterion: its rate is the lower, in the largest sample, on the main grid and the coarser one.
    check: likelihood_ratio
  - section: Section 3
    text: The score test is more conservative at a higher threshold, and less so in a larger sample.
    criterion: its size on exponential data falls with the quantile q, and rises with N.
    check: conservatism
  - section: Section 3
    text: The score test is less conservative with more thresholds.
    criterion: its size rises from the coarsest grid to the finest.
    check: more_thresholds
  - section: Section 1.1
    text: On the Nidd, the modified scale and the shape move almost in direct opposition.
    criterion: their correlation over the thresholds is below -0.9.
    check: opposition
  - section: Section 4.1
    text: On the Nidd, p-values from chi-squared agree closely with simulated ones.
    criterion: they differ by under 0.05, for each test and threshold.
    check: agreement
  - section: Section 4.1
    text: Tests of size 5% suggest 70 m³/s.
    criterion: it is the lowest that the score test does not reject, against chi-squared.
    check: choice
  - section: Section 4.1
    text: The shape is 0.32 (0.13, 0.58) above 70 m³/s, and 0.47 (0.22, 0.82) above 75.
    criterion: our estimates and profile limits round to these.
    check: shapes
  - section: Section 4.2
    text: In the Gulf of Mexico, sites near the centre need higher thresholds, up to the 60% quantile.
    lacking: We do not have the 72 hindcast series of Oceanweather Inc.
notes:
  - >-
    There are {power[runs]:,} runs for size and power, {null_distribution[runs]:,} for the null distribution, and
    {nidd[simulations]:,} for each of the Nidd's simulated p-values. Differences of rates are paired by run.
  - >-
    We take sample quantiles as thresholds, so that the numbers of excesses are the paper's in every run. The hybrid's
    GPD scale is not given; we make its density continuous.
  - Where the fitted shape is -1/2 or less there is no test. The tables count such runs, and the rates leave them out.
  - The Nidd's main grid, 65, 70, ..., 120, has twelve thresholds where the text says ten. Figure 4's other grids are ours.
  - Figure 5's envelopes are the exact limits of simulated ones. We do not compare the paper's CPU times.
tables:
  size_and_power.csv: the rates of Figure 2
  null_distribution.csv: sizes in the cells of Figure 3
  nidd_tests.csv: the Nidd's tests
  nidd_fits.csv: the Nidd's fits
captions:
  figure_1: "River Nidd: modified scale and shape against the threshold, with symmetric 95% intervals."
  figure_2: "How often a constant shape is rejected: by law, sample size and number m of thresholds."
  figure_3: The score statistic on exponential data against its chi-squared limit; below the diagonal, the test is conservative.
  figure_4: "River Nidd: p-values of both tests, from chi-squared and by simulation, and of the score test for several numbers m of thresholds."
  figure_5: "River Nidd: QQ plots of the fits above two thresholds, with 95% envelopes."
