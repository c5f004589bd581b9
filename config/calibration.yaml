# The only runs on which a reading of an algorithm may be chosen. D = 1000 and 2000 are held out.
figures: []
dimensions: [500]
seeds: 10
first_seed: 1001
