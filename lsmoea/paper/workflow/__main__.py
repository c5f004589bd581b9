"""What every rule calls: `python -m lsmoea.paper.workflow PLAN RULE [NAME]`."""

import gc
import sys
from pathlib import Path

from lsmoea.core.errors import InputError
from lsmoea.paper.workflow.graph import Graph
from lsmoea.paper.workflow.plan import Plan
from lsmoea.paper.workflow.steps import GARBAGE_THRESHOLD, do

gc.set_threshold(GARBAGE_THRESHOLD)
try:
    graph = Graph(Plan.load(Path(sys.argv[1])))
    do(graph, graph.job(*sys.argv[2:]))
except (InputError, OSError) as error:
    sys.exit(f"Error: {error}")
except KeyboardInterrupt:
    sys.exit(130)
gc.freeze()  # Collecting Numba's objects on the way out would take a tenth of a second.
