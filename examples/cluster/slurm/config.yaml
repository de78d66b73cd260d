# A Snakemake profile. It needs snakemake-executor-plugin-slurm.
executor: slurm
jobs: 64
latency-wait: 60
rerun-incomplete: true
default-resources:
  runtime: 240 # minutes; add slurm_account and slurm_partition if your cluster needs them
