# What is known about cells that differ, by "algorithm problem M". Any other cluster is reported as
# "unknown". Readings were tried at D = 500 with seeds from 1001; docs/fidelity.md has the evidence.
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
- cells: [LSMOEA-DVS-i DTLZ5 3, LSMOEA-DVS-i WFG2 3, LSMOEA-DVS-i WFG3 3]
  cause: Unknown. The paper describes this variant in one sentence, so ours may not be the authors'.

# These describe the archived runs; report.html draws them.
- cells: [LMOCSO LSMOP3 2, LMOCSO LSMOP9 3, LSMOEA-DVS-r DTLZ7 3, LSMOEA-DVS WFG1 3]
  cause: One run lies far from the other 19, and moves the mean.
- cells: [LSMOF DTLZ2 3]
  cause: >-
    A few runs stay far from the front, and the rest end near an IGD of 0.07. The published
    deviations at D = 500 and 1000 suggest such runs too.
- cells: [LMOEA-DS DTLZ1 3, LMOEA-DS DTLZ3 3, LMOEA-DS DTLZ4 2, LSMOF DTLZ4 3]
  cause: In both studies the deviation exceeds the mean, so 20 runs fix the mean poorly.
- cells: [LSMOEA-DVS-two DTLZ1 2]
  cause: Unknown. The runs spread over orders of magnitude, but our mean is worse at every D.
- cells: [FDV LSMOP1 2, LMOCSO LSMOP7 3, WOF DTLZ2 2, WOF DTLZ5 2, WOF DTLZ6 3, WOF LSMOP8 2]
  cause: >-
    The published HV is constant or almost zero, which leaves no margin. One or two of our runs
    score above it.
