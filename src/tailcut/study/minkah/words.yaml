title: "Minkah and de Wet: thresholds that depend on a covariate"
opening: >-
  The paper proposes a regression expectile as a threshold that follows a covariate, and compares it by simulation with a
  constant and a regression quantile. It concludes, with caution, that none is always best. It reports its results as
  figures, and leaves open two choices that matter: the model for the GPD's scale, and the form of the threshold curve.
  So we cannot be sure of repeating its study. We run three models and two forms. Where a verdict depends on them, that
  marks a detail which we would need from the authors, and not an error of theirs. Their model may be none of ours.
claims:
  - section: Abstract and Section 5
    text: No threshold is universally the best.
    criterion: >-
      for each threshold, some rival has less MAD in some law and at some x, by three standard errors.
    check: no_winner
  - section: Section 3.2
    text: At the large tail index the constant threshold generally has the least MAD.
    criterion: its MAD, averaged along k, is less than each rival's.
    check: beats
    with: {where: x == x.min(), method: constant, rivals: [quantile, expectile], measures: [mad]}
  - section: Section 3.2
    text: At the large tail index the constant threshold's bias is negative.
    criterion: its average along k is below zero.
    check: bias
    with: {where: x == x.min(), methods: [constant], sign: -1}
  - section: Section 3.2
    text: At the large tail index the other two thresholds' bias is not negative.
    criterion: its average along k is above zero.
    check: bias
    with: {where: x == x.min(), methods: [quantile, expectile], sign: 1}
  - section: Section 3.2
    text: At the large and medium tail indices, the expectile has less MAD than the quantile for small k.
    criterion: it does on average over k up to 15% of n.
    check: beats
    with: {where: x < x.max() and k <= 0.15 * n, method: expectile, rivals: [quantile], measures: [mad]}
  - section: Section 3.2
    text: At those indices, the quantile has less MAD than the expectile for large k.
    criterion: it does on average over k above half of n.
    check: beats
    with: {where: x < x.max() and k > 0.5 * n, method: quantile, rivals: [expectile], measures: [mad]}
  - section: Abstract and Section 3.2
    text: At the small tail index the expectile generally does best, in both MAD and bias.
    criterion: its MAD and the size of its bias, averaged along k, are less than each rival's.
    check: beats
    with: {where: x == x.max(), method: expectile, rivals: [constant, quantile], measures: [mad, bias]}
  - section: Section 3.2
    text: Estimates vary less at the small tail index than at the large.
    criterion: the MAD, averaged over the thresholds and along k, is less.
    check: less_variable
  - section: Section 3.2
    text: As k grows past half of n, the thresholds' MAD and bias each approach a common value.
    criterion: their range over the thresholds is less, on average, for k above 60% of n than up to 50%.
    check: converge
  - section: Section 3.2
    text: The three laws lead to similar conclusions.
    criterion: no two laws put two thresholds in opposite order, each by over a tenth of the average MAD.
    check: laws_agree
  - section: Section 3.2
    text: A combined constant-expectile threshold performs between the two.
    lacking: The paper leaves out this threshold's definition and results.
  - section: Section 4
    text: The insurance claims' tail index rises from about 0.018 to about 1 with the amount.
    lacking: The claims are private. We make Table 1 and Figures 5 and 6 for two public data sets instead.
notes:
  - There are {runs:,} runs of each law and sample size. MAD is the median absolute deviation from the true tail index.
  - >-
    The shape is log-linear in x. The scale is linear in x (*identity*, the link that Section 2 names for it), log-linear
    (*log*, as Section 4 suggests), or *constant*.
  - >-
    A *straight line* is a threshold curve fitted to y, and a *log line* one fitted to log y. The paper does not give the
    Burr's other parameters; its survival function here is (1 + y^tau)^-{burr_lambda:g}.
  - >-
    Each law has its own checks, which average over the sample sizes. Their standard errors are upper bounds: they take
    estimates along k as perfectly correlated, and thresholds as independent.
  - The paper calls its results at the medium tail index mixed, so we test no ranking of all three thresholds there.
  - Figures are numbered by the paper's captions, in which 2 to 4 are the Pareto; its text calls them the Burr.
  - >-
    The public Condroz data are only the samples with pH from 7.0 to 7.5. Censored AIDS survival times are taken as
    observed. Both are fitted with a log-linear scale.
tables:
  summary_identity.csv: MAD and bias with the identity scale
  summary.csv: with the log scale
  summary_constant.csv: with a constant scale
  table_1.csv: the two data sets
  table_1.md: the same as Markdown
  table_1.tex: as LaTeX
  application_fits.csv: their fits at one k
  application_paths.csv: their shapes along k
captions:
  scales: The first law, sample size and curve, under each model for the scale.
  figure_1: The Condroz and AIDS data under the three thresholds.
  figure_5_condroz: "Condroz soil samples, in place of the claims: the data, and the shape against the covariate."
  figure_6_condroz: The same samples' shape along k.
  figure_5_aids: "Australian AIDS patients, in place of the claims: the data, and the shape against the covariate."
  figure_6_aids: The same patients' shape along k.
