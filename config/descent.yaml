# Descent beside the paper's six, on the paper's 150 rows.
tables: [5, 6, 7, 8, 9, 10]
figures: []
algorithms: [LMOEA-DS, LMOCSO, LSMOF, WOF, FDV, LSMOEA-DVS, Descent]
compare_with: Descent
