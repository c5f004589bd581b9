# snakemake --profile profiles/slurm
# Add your site's slurm_account and slurm_partition under default-resources if it needs them.
executor: slurm
jobs: 100
latency-wait: 60
retries: 1 # A job that is retried asks for twice the time and memory, and keeps its finished runs.
default-resources: # Jobs that run algorithms ask for what their size needs instead.
  runtime: 20
  mem_mb: 1500
