title: "Top-k by change points"
opening: >-
  This supplement offers a simple, exploratory way to choose the number k of top order statistics: find change points in
  the estimates along k, by recursive segmentation and permutation (RS/P), and take the start k* of the longest stable
  stretch. It shows the rule on one exponential sample, and does not claim that the rule is optimal, or that the example's
  accuracy is typical. The sample has no seed, so we repeat the example on many samples. The criteria that put its
  informal statements into numbers are ours.
claims:
  - section: Section 1
    text: >-
      On 500 values of Exp(1), the rule can give k* = 65 and 0.0542 with Pickands's estimator, and k* = 13 and
      0.0994 with the moment estimator.
    criterion: the sample is not given, so each figure must lie in the central 95% of ours.
    check: example
  - section: Section 1
    text: The two estimators behave differently, so k should be chosen for each.
    criterion: their k* are more than 10 apart in most samples.
    check: apart
  - section: Section 1
    text: The estimate at k* strikes a balance between bias and variance.
    criterion: its interquartile range is less than at k = 5, and its median bias is less than at the last k.
    check: balance
  - section: Section 1
    text: It shows consistency in finite samples.
    criterion: its median absolute error falls as the sample grows.
    check: improves
notes:
  - >-
    There are {runs:,} samples of Exp(1) at each size, as many independent series of each law for the false alarms, and
    {n_permutations:,} permutations a test. Figures 1 to 4 show our first sample.
  - The moment estimator is undefined at k = 1, so its series starts at 2. Of equally long segments we take the earliest.
  - >-
    Now and then the first segment is the longest, and the moment estimate at k = 2 can be in the thousands. So the
    criteria rest on medians and quartiles; the tables give the RMSE too.
  - Exponential data are GPD at every threshold, so Pickands's estimator has next to no bias for k* to remove.
  - >-
    RS/P tests the scale on the residuals of the fitted level, so a false step in the level can make a second alarm that
    Holm's rule does not allow for. Very heavy tails show this.
  - Hill's estimator is in the tables for comparison. It needs a positive shape, and is biased upwards here.
tables:
  example.csv: the estimates of Figures 1 to 4
  spread.csv: k* and its estimate over the samples
  false_alarms.csv: RS/P on independent series
captions:
  figure_1: Pickands's estimates from one Exp(1) sample, with RS/P's fits of their level and scale.
  figure_2: The same estimates, with the pooled change points and k*.
  figure_3: The moment estimates from that sample, with RS/P's fits of their level and scale.
  figure_4: The same estimates, with the pooled change points and k*.
  spread: k* and the estimate at k* over all the samples. The true shape is 0.
