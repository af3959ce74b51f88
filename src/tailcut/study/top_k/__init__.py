"""The study of the top-k rule: its example on Exp(1) data, and the spread of its choice over many samples."""
