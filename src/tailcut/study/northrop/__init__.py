"""The studies of Northrop, Attalides and Jonathan (2017): priors, strategies, and wave heights."""
