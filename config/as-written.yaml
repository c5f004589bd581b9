# What does LSMOEA-DVS score when implemented exactly as written?
tables: [5, 6, 7, 8, 9, 10]
figures: []
dimensions: [500]
algorithms: [LSMOEA-DVS-as-written, LSMOEA-DVS]
