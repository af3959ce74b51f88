# Northrop and Coleman (2014). Grids are sample quantiles in percent, and differ in their numbers of levels.
northrop_coleman:
  alpha: 0.05
  power: # Figure 2; its left panel shows the first grid
    runs: 1000
    chunk_size: 1000
    laws: [exponential, normal, hybrid]
    sizes: [2000, 500]
    grids: ["50(5)95", "50;60;70;80;90;95", "50(2.5)95"]
  null_distribution: # Figure 3
    runs: 10000
    chunk_size: 10000
    sizes: [300, 1000]
    grids: ["50;70;90;95", "50(5)95", "50(2.5)95"]
    lowest: [50, 90]
  nidd: # thresholds in cubic metres a second; the first step gives the main grid
    lowest: 65
    highest: 120
    steps: [5, 2.5, 11]
    simulations: 1000
    compared: [70, 75]
