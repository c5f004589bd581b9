# For the Snakemake workflow catalogue. The rules need this package, and no environment of their own.
usage:
  mandatory-flags:
    desc: Run it in an environment that has this package, such as that of environment.yml.
    flags: ""
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
