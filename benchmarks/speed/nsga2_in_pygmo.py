"""Print the CPU seconds that pygmo's NSGA-II takes on DTLZ2: to start, and then to evolve.

python nsga2_in_pygmo.py M D GENERATIONS SEED

pygmo has no build for Python 3.15, so algorithms.py runs this script in another Python.
"""

import sys
import time

import pygmo

n_obj, n_var, generations, seed = map(int, sys.argv[1:])
started = time.process_time()
population = pygmo.population(pygmo.dtlz(2, dim=n_var, fdim=n_obj), 100, seed=seed)
nsga2 = pygmo.nsga2(gen=generations, cr=1 - 1e-9, eta_c=20, m=1 / n_var, eta_m=20, seed=seed)
ready = time.process_time()
pygmo.algorithm(nsga2).evolve(population)
print(ready - started, time.process_time() - ready)
