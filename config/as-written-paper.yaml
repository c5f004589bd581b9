# The paper's whole study, with LSMOEA-DVS and each of its variants exactly as written.
reading: as-written
