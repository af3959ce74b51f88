"""Minkah and de Wet: constant against covariate-dependent thresholds."""
