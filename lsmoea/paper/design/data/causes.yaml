# Tested causes of cells that differ, by "algorithm problem M D indicator". The runs behind them are
# those of the final round of benchmarks/readings/race.py, with seeds 1001-1020.
- cells:
    - LSMOEA-DVS DTLZ5 3 500 IGD
    - LSMOEA-DVS-i WFG2 3 500 IGD
    - LSMOEA-DVS-i WFG3 3 500 IGD
  cause: It depends on the seeds, as 1001-1020 reproduce it.
- cells: [LSMOEA-DVS WFG2 2 500 IGD]
  cause: The runner-up in our search of readings reproduces it.
