# snakemake beyond --cores 2 --directory my_bench --configfile examples/plugins.yaml --config replicates=20
beyond:
  plugins:
    selectors:
      square_root: { file: examples/square_root_rule.py, options: { factor: 3 } }
    estimators:
      weissman: examples/weissman.py
    distributions:
      frechet: examples/frechet.py
