"""The studies of Northrop and Coleman (2014): size and power, the null distribution, and the River Nidd."""
