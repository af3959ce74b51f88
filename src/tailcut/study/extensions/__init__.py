"""The study of `fit_tail` with a trend and with pooled stations."""
