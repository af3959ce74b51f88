title: "Northrop, Attalides and Jonathan (2017), wave heights"
claims:
  - section: Section 1.2
    text: >-
      Tests of size 5% suggest a very low threshold in the North Sea, and one near 10% in the Gulf of Mexico.
      Their p-values rise sharply near 70% and 55%.
    criterion: very low is up to 15%, and near is within one step of the grid.
    check: tests
  - section: Section 2.5
    text: The weights favour thresholds near 25-35% in the North Sea, and 60-70% in the Gulf.
    criterion: at each validation threshold, a weight in that range is within 0.005 of the greatest.
    check: weights
  - section: Section 2.5
    text: Predictive return levels are close to the maximum's median at 100 years, and much greater beyond.
    criterion: their ratio, as a median over the thresholds, is within 5% of 1, and then above that.
    check: levels
  - section: Section 2.5
    text: >-
      High thresholds in the Gulf give implausible results: medians of 31.6 and 56.7 m at 75%, and
      probabilities of about 0.20 and 0.05 that the shape exceeds 1/2 and 1 at 95%.
    criterion: the medians are within 3%, and the probabilities within 0.015.
    check: printed
  - section: Section 3.2
    text: >-
      The average hardly depends on the highest threshold in the North Sea. In the Gulf it depends more, but
      gives some protection against unrealistic predictions.
    criterion: >-
      the gap between the distribution functions is under 0.02, and then over; the averaged 1,000-year median
      is under 0.9 of the largest at one threshold.
    check: averaging
  - section: Section 3.3
    text: >-
      In the Gulf, the Cauchy prior has little effect at 65% and on the weights, but narrows the posterior at
      95% and prevents the very unrealistic predictions.
    criterion: >-
      the shape's standard deviation over that under MDI(0.6) is above 0.75, and then below; no weight moves
      by 0.05; no 10,000-year median reaches the paper's unrealistic 45 m.
    check: cauchy
notes:
  - >-
    The wave heights are hindcasts by Oceanweather Inc. (1995, 2005), from the R package threshr. They carry no dates, so
    Figure 1 shows them in the file's order.
  - >-
    There are {draws:,} draws from each posterior. Our weights come from quadrature and our draws from a lattice, so
    their noise is slight; the margins allow for that of the paper's sampler.
tables:
  weights.csv: scores and weights
  predictions.csv: medians and return levels
captions:
  figure_1: The storm-peak significant wave heights, one by one and as histograms.
  figure_2: The fitted shape with its profile interval, and the p-value of a constant shape, by threshold.
  figure_7: Each threshold's weight, predictive return levels and medians of the N-year maximum.
  figure_8: Stratified posterior draws at the best threshold (validation at 85%), and at 95%.
  figure_13: Predictive distribution functions of the maximum, at single thresholds and averaged.
  figure_14: "Gulf of Mexico: the posterior under the Cauchy prior, beside that under MDI(0.6)."
  figure_15: "Gulf of Mexico: Figures 7 and 13 under the Cauchy prior."
