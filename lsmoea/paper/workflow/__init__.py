"""What stands behind the Snakefile: the study that is asked for, its jobs, and their work."""
