# The top-k rule on Exp(1) samples. Figures 1-4 show the first sample of the first size.
top_k:
  runs: 1000
  chunk_size: 500
  sizes: [500, 2000]
  n_permutations: 1000
  alpha: 0.05
