# What each departure from the text is worth: LSMOEA-DVS with one of them taken back.
tables: [5, 6, 7]
figures: []
seeds: 10
first_seed: 1001
custom_algorithms:
  Without 1: { source: LSMOEA-DVS, parameters: { mating_pool: best-n } }
  Without 2: { source: LSMOEA-DVS, parameters: { dominance_filter: false } }
  Without 3: { source: LSMOEA-DVS, parameters: { adaptation: every-generation } }
  Without 4: { source: LSMOEA-DVS, parameters: { final_cut: false } }
algorithms: [Without 1, Without 2, Without 3, Without 4, LSMOEA-DVS]
rows:
  - [DTLZ2, 2, 500]
  - [DTLZ5, 3, 500]
  - [DTLZ7, 2, 500]
  - [LSMOP1, 2, 500]
  - [LSMOP2, 2, 500]
  - [LSMOP9, 2, 500]
  - [WFG4, 3, 500]
