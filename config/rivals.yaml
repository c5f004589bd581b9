# LSMOEA-DVS against rivals at full strength, on the paper's 50 rows with 500 variables.
tables: [5, 6, 7, 8, 9, 10]
figures: []
dimensions: [500]
algorithms: [FDV-swarm, LMOCSO-filtered, WOF-repaired, MOEAD-DE, DGEA, LERD, LSMOEA-DVS]
