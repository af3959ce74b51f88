"""Draw the README's picture beside this script."""

from pathlib import Path

import matplotlib.pyplot as plt

import tailcut

figure, ax = plt.subplots(figsize=(6.4, 3.1), layout="constrained")
tailcut.fit_tail(tailcut.datasets.nidd()).plot(ax, years=tailcut.datasets.NIDD_YEARS)
ax.set(title="Floods of the River Nidd", ylabel="Flow (m³/s)")
figure.savefig(Path(__file__).with_name("nidd.png"), dpi=110)
