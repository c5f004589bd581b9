# snakemake --profile profiles/slurm
# Add your site's slurm_account and slurm_partition under default-resources if it needs them.
executor: slurm
jobs: 100
cores: 1 # for each submission, whose six jobs of runs then follow each other
latency-wait: 60
retries: 2 # Attempt n asks for n times the time and memory, and keeps the runs already finished.
default-resources: # Jobs that run algorithms ask for what their size needs instead.
  runtime: 20 * attempt
  mem_mb: 2000 * attempt
