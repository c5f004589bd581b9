# snakemake --cores all --configfile examples/line_search.yaml
name: line-search
custom_algorithms:
  LineSearch:
    source: examples/line_search.py:LineSearch
    parameters: { reach: 0.5 }
compare_with: LineSearch # the last column, which the marks refer to
tables: [5, 6, 7, 8, 9, 10]
# Remove these three lines to fill the tables.
problems: [DTLZ2, LSMOP1, WFG4]
dimensions: [500]
seeds: 5
