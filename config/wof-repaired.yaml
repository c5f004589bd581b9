# Do the marks against WOF survive when its weight search is repaired?
tables: [5, 6, 7, 8, 9, 10]
figures: []
dimensions: [500]
algorithms: [WOF, WOF-repaired, LSMOEA-DVS]
