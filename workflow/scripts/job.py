"""What every rule calls: `python job.py PLAN RULE [NAME]`."""

import gc
import sys

if __name__ == "__main__":
    sys.path[0] = ""  # Users' code may import from the working folder.
    gc.disable()  # Looking for garbage among the imports would take a tenth of a job's start.
    from lsmoea.paper.workflow.steps import main

    gc.freeze()
    gc.enable()
    main(*sys.argv[1:])
    gc.freeze()  # So would looking for it on the way out.
