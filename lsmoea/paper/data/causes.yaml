# What is known about cells that differ, by "algorithm problem M". The evidence is from D = 500 and
# seeds from 1001; docs/fidelity.md has it. Any other cluster is reported as "unknown".
- cells: [LSMOEA-DVS LSMOP1 3, LSMOEA-DVS LSMOP5 3]
  cause: >-
    Depends on when the reference vectors adapt. Adapting in every generation, as the text says,
    closes part of the gap, but loses more cells elsewhere.
- cells: [LSMOEA-DVS WFG7 3]
  cause: >-
    Unknown. No reading that we tried moves it, and the published HV of the same runs is in the errata.
- cells: [LSMOEA-DVS WFG2 2, LSMOEA-DVS WFG3 3]
  cause: Unknown. It stays under every reading of the adaptation and of repeats that we tried.
- cells: [LSMOEA-DVS-two LSMOP2 2, LSMOEA-DVS-two LSMOP9 2]
  cause: >-
    Depends on the size of the mating pool. Exactly N parents come nearer to the published variant,
    but farther from the published LSMOEA-DVS.
- cells: [LMOCSO LSMOP9 3, LSMOF DTLZ4 3, LSMOEA-DVS-two DTLZ1 2]
  cause: The mean rests on a few bad runs, so 20 runs fix it poorly.
