title: "Northrop, Attalides and Jonathan (2017): averaging over thresholds"
opening: >-
  The paper scores thresholds by Bayesian cross-validation, and averages predictions over them. One simulation study
  chooses a prior, another compares fixed, best and averaged thresholds, and both ideas are applied to storm wave heights.
  Its designs and data are given in enough detail to repeat, and it is frank about the bias that averaging can cost. It
  judges its figures by eye, so the numbers that stand here for words such as "negligible" and "slightly" are ours. We
  read the preprint of April 2015.
claims:
  - section: Section 2.4
    text: Prediction from the maximum likelihood estimate is too narrow.
    criterion: over a tenth of the future maxima fall in its first decile, and in its last.
    check: shares
    with: {surpluses: [[plug_in, 1, low], [plug_in, 10, low]]}
  - section: Section 2.4
    text: The predictive approaches perform much better.
    criterion: under each prior, the distance from uniform is under half the plug-in's.
    check: nearer
    with: {pairs: [[flat, plug_in], [mdi, plug_in], [jeffreys, plug_in]], high: 0.5}
  - section: Section 2.4
    text: The flat prior tends to overpredict large and small values, and MDI to underpredict large ones.
    criterion: >-
      the flat prior's first decile and MDI's last hold over a tenth, and the flat prior's last under.
    check: shares
    with: {surpluses: [[flat, 1, low], [flat, 10, high], [mdi, 10, low]]}
  - section: Section 2.4
    text: In Figure 4, Jeffreys's prior underpredicts large values more than MDI does, and small ones too.
    criterion: its last decile holds more than MDI's, and its first under a tenth.
    check: jeffreys
  - section: Section 2.4
    text: The results suggest that MDI predicts better than the flat and Jeffreys priors.
    criterion: its distance from uniform is the less.
    check: nearer
    with: {pairs: [[mdi, flat], [mdi, jeffreys]], high: 1}
  - section: Section 2.4
    text: MDI(0.6), between the flat prior and MDI, predicts relatively well.
    criterion: its distance from uniform is less than either's.
    check: nearer
    with: {pairs: [[mdi_0.6, flat], [mdi_0.6, mdi]], high: 1}
  - section: Section 3.1
    text: On exponential data all strategies have negligible bias.
    criterion: each bias is within 5%.
    check: negligible
  - section: Section 3.1
    text: On exponential data, averaging closely matches the lowest threshold, and the best threshold varies slightly more.
    criterion: the first ratio of spreads is from 0.8 to 1.25, and the second above 1.
    check: exponential
  - section: Section 3.1
    text: On normal data, underestimation is substantial at the 50% threshold, but small at 90%.
    criterion: the first bias is below -5%, and the second is negative and under half as large.
    check: normal
  - section: Section 3.1
    text: >-
      On normal and hybrid data, cross-validation has more bias than a well-informed threshold, but varies
      less.
    criterion: the bias is larger in size, and the ratio of spreads under 1.
    check: trades
    with: {trades: [[normal, best, null], [normal, averaged, null], [hybrid, averaged, null]]}
  - section: Section 3.1
    text: On those data, averaging varies less than the best threshold, at the expense of slightly more bias.
    criterion: the bias is larger in size, and the ratio of spreads under 1.
    check: trades
    with: {trades: [[normal, averaged, best], [hybrid, averaged, best]]}
  - section: Section 3.1
    text: The mean weight peaks at 50% on exponential data, near 70-80% on normal, and near 70% on the hybrid.
    criterion: it is greater there than at the best threshold elsewhere.
    check: peaks
    with: {ranges: {exponential: [50, 50], normal: [70, 80], hybrid: [70, 70]}, wins: false}
  - section: Section 3.1
    text: On exponential and normal data, the 50% threshold is most often the best.
    criterion: it has the greatest weight in more runs than the runner-up.
    check: peaks
    with: {ranges: {exponential: [50, 50], normal: [50, 50]}, wins: true}
  - section: Section 3.1
    text: On the hybrid, 70% is most often the best.
    criterion: it has the greatest weight in more runs than the runner-up.
    check: peaks
    with: {ranges: {hybrid: [70, 70]}, wins: true}
notes:
  - >-
    Study 1 has {priors[runs]:,} runs of each case, with {priors[draws]:,} posterior draws. Study 2 has
    {strategies[runs]:,} runs of each law, with {strategies[draws]:,}. Comparisons are paired by run, and the tables count
    failed fits.
  - >-
    Scores come from quadrature, and draws from a tabulated posterior. So the Jeffreys prior is run in every case, and
    MDI(0.6) directly, where the paper reweights other draws.
  - >-
    In Study 1, shares are over all periods. The distance from uniform is half the sum of the deciles' absolute departures
    from 0.1, averaged over the periods and the four cases.
  - In Study 2, bias is the median error in percent, and spread the central 90% range, both at the longest period.
  - The paper does not give the hybrid's GPD scale; we make its density continuous.
tables:
  deciles.csv: Study 1
  medians.csv: Study 2's predictions
  weights.csv: Study 2's weights
captions:
  figure_3: The Jeffreys and MDI priors of the shape.
  figure_4: "Where future maxima fall in the deciles of each prediction: a heavy tail, with many excesses."
  figure_5: The same for a bounded tail with few excesses, with a control in place of the Jeffreys prior.
  figure_6: The same under the MDI(0.6) prior, in all four cases.
  figure_9: "Exponential data: the predictive median of the N-year maximum under four strategies."
  figure_10: The same for normal data.
  figure_11: The same for the uniform-GPD hybrid.
  figure_12: The thresholds' weights over the runs, and how often each is the greatest, with 95% intervals.
