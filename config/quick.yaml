# Every algorithm and variant at the paper's budget, on a few rows. Five seeds allow p < 0.05.
seeds: 5
rows:
  - [DTLZ1, 2, 500]
  - [DTLZ1, 3, 2000] # Figure 9
  - [DTLZ2, 2, 500]
  - [DTLZ3, 3, 2000] # Figure 7
  - [DTLZ5, 2, 1000] # Figure 9
  - [DTLZ7, 2, 1000] # Figure 8
  - [LSMOP1, 2, 500] # Figure 11
  - [LSMOP1, 2, 1000]
  - [LSMOP1, 2, 2000]
  - [LSMOP2, 3, 500] # Figure 10
  - [LSMOP5, 3, 500]
  - [LSMOP9, 3, 500]
  - [WFG4, 3, 500]
