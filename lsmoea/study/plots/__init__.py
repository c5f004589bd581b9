"""The plots of any study, each as PNG, as vector PDF, and as a CSV file of what it shows.

They are sized for a two-column journal and hold no caption. Each writer takes the `name` of its
files; a `notice`, which goes into the CSV file and the pictures' metadata; and the `pooled` rows,
which were scored against the non-dominated points of all runs, as their labels then say.
"""

from lsmoea.study.plots.convergence import write_convergence
from lsmoea.study.plots.fronts import write_fronts
from lsmoea.study.plots.ranks import write_ranks
from lsmoea.study.plots.sweep import write_sweep

__all__ = ["write_convergence", "write_fronts", "write_ranks", "write_sweep"]
