"""Any study: its plan, runs, archive, statistics and tables. Nothing here knows the paper."""
