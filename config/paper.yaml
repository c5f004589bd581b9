# The paper's study: 20,460 runs. Every other preset starts from these values.
tables: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
figures: [7, 8, 9, 10, 11]
objectives: [2, 3]
dimensions: [500, 1000, 2000]
seeds: 20
first_seed: 1
