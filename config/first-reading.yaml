# Our first reading of LSMOEA-DVS, the default up to release 1.3.0, on all cells of Tables 1-10.
figures: []
reading: first-reading
