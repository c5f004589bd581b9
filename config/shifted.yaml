# How do the six algorithms rank when DTLZ's optimum is neither the centre nor a corner?
tables: [5, 8]
figures: []
dimensions: [500]
problems:
  - DTLZ1-shifted
  - DTLZ2-shifted
  - DTLZ3-shifted
  - DTLZ4-shifted
  - DTLZ5-shifted
  - DTLZ6-shifted
  - DTLZ7-shifted
