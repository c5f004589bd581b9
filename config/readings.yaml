# The 16 readings that our four departures from the text make, beside the five baselines.
# LSMOEA-DVS-without-1-3 follows the text in steps 1 and 3 of docs/fidelity.md.
tables: [5, 6, 7, 8, 9, 10]
figures: []
dimensions: [500]
algorithms:
  - LMOEA-DS
  - LMOCSO
  - LSMOF
  - WOF
  - FDV
  - LSMOEA-DVS-without-1
  - LSMOEA-DVS-without-2
  - LSMOEA-DVS-without-3
  - LSMOEA-DVS-without-4
  - LSMOEA-DVS-without-1-2
  - LSMOEA-DVS-without-1-3
  - LSMOEA-DVS-without-1-4
  - LSMOEA-DVS-without-2-3
  - LSMOEA-DVS-without-2-4
  - LSMOEA-DVS-without-3-4
  - LSMOEA-DVS-without-1-2-3
  - LSMOEA-DVS-without-1-2-4
  - LSMOEA-DVS-without-1-3-4
  - LSMOEA-DVS-without-2-3-4
  - LSMOEA-DVS-as-written
  - LSMOEA-DVS
