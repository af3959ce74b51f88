"""Write the guide's two invented files, untidy on purpose, beside this script."""

from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).parent
FLOODS_A_YEAR, BASE, SCALE, SHAPE = 8, 60, 25, 0.1
rng = np.random.default_rng(1)


def peaks(size: int) -> np.ndarray:
    return BASE + SCALE * (rng.random(size) ** -SHAPE - 1) / SHAPE


days = pd.date_range("1991-01-01", "2020-12-31")
flow = rng.gamma(9, 1.2, days.size)
draw = rng.random(days.size) * 365.25
for day in np.flatnonzero(draw < FLOODS_A_YEAR + 8):
    peak = peaks(1)[0] if draw[day] < FLOODS_A_YEAR else rng.uniform(25, BASE)
    falling = flow[day : day + 4]
    np.maximum(falling, peak * 0.55 ** np.arange(falling.size), out=falling)
flow[rng.choice(days.size, 40, replace=False)] = -999
rows = [
    f"{day:%d.%m.%Y};" + f"{value:.1f}\n".replace(".", ",")
    for day, value in zip(days, flow, strict=True)
    if day.year not in (2003, 2004)
]
(HERE / "gauge.csv").write_text("Simulated river gauge: daily flow\n\nDate;Flow\n;m3/s\n" + "".join(rows))

sizes = {"Upper": 150, "Lower": 200, "New": 4}
stations = pd.DataFrame(
    {"station": np.repeat(list(sizes), list(sizes.values())), "peak": peaks(354).round(1)}
)
stations.to_csv(HERE / "stations.csv", index=False)

print(f"True 100-year flow: {BASE + SCALE * ((100 * FLOODS_A_YEAR) ** SHAPE - 1) / SHAPE:.0f}")
