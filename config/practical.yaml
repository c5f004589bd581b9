# Four practical problems, and a noisy and a rotated one that are meant to be hard for Descent.
tables: [5, 8]
figures: []
objectives: [2]
dimensions: [500, 600, 640, 1000, 1024]
algorithms: [LMOEA-DS, LMOCSO, LSMOF, WOF, FDV, LSMOEA-DVS, NSGA-II, Descent]
compare_with: Descent
rows:
  - [Deblurring, 2, 1024]
  - [Classifier, 2, 640]
  - [Heating, 2, 1000]
  - [Network, 2, 600]
  - [Heating-noisy, 2, 500]
  - [DTLZ1-rotated, 2, 500]
