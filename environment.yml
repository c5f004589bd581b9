# In the top folder of a clone:
#   conda env create --file environment.yml && conda activate lsmoea
#   snakemake --cores all
name: lsmoea
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.15
  - c-compiler # Snakemake's dependency `immutables` has no wheel for Python 3.15.
  - pip
  - pip: # the versions with which the archive was made
      - --constraint constraints.txt
      - --editable .
