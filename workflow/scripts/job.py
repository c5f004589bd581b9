"""What every rule calls: `python job.py SOURCE PLAN RULE [NAME]`.

SOURCE is the folder from which Snakemake imported lsmoea. Another copy may be installed too.
"""

import gc
import sys

if __name__ == "__main__":
    sys.path[0] = sys.argv[1]
    gc.disable()  # Looking for garbage among the imports would take a tenth of a job's start.
    from lsmoea.paper.workflow.steps import main

    sys.path[0] = ""  # Users' code may import from the working folder.
    gc.freeze()
    gc.enable()
    main(*sys.argv[2:])
    gc.freeze()  # So would looking for it on the way out.
