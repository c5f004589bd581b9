# The paper's 25 problems with their optima moved: shifted DTLZ, and mirrored LSMOP and WFG.
tables: [5, 6, 7, 8, 9, 10]
figures: []
dimensions: [500]
algorithms: [LMOEA-DS, LMOCSO, LSMOF, WOF, FDV, LSMOEA-DVS, NSGA-II, Descent]
compare_with: Descent
problems:
  - DTLZ1-shifted
  - DTLZ2-shifted
  - DTLZ3-shifted
  - DTLZ4-shifted
  - DTLZ5-shifted
  - DTLZ6-shifted
  - DTLZ7-shifted
  - LSMOP1-mirrored
  - LSMOP2-mirrored
  - LSMOP3-mirrored
  - LSMOP4-mirrored
  - LSMOP5-mirrored
  - LSMOP6-mirrored
  - LSMOP7-mirrored
  - LSMOP8-mirrored
  - LSMOP9-mirrored
  - WFG1-mirrored
  - WFG2-mirrored
  - WFG3-mirrored
  - WFG4-mirrored
  - WFG5-mirrored
  - WFG6-mirrored
  - WFG7-mirrored
  - WFG8-mirrored
  - WFG9-mirrored
