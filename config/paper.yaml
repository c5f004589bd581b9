# The paper's study: 20,460 runs. Every other preset starts from these values.
# config/README.md explains each key.
tables: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
figures: [7, 8, 9, 10, 11]
objectives: [2, 3]
dimensions: [500, 1000, 2000]
seeds: 20
first_seed: 1

# An experiment runs each of its algorithms on each of its problems, at the sizes above unless it
# names its own. Its last algorithm is the one that the marks +, - and = refer to.
experiments:
  preprocessing:
    tables: { igd: 1 }
    subject: of LSMOEA-DVS-r and LSMOEA-DVS with 3 objectives
    algorithms: [LSMOEA-DVS-r, LSMOEA-DVS]
    problems: &nine [DTLZ1, DTLZ5, DTLZ7, LSMOP2, LSMOP6, LSMOP9, WFG2, WFG3, WFG9]
    objectives: [3]
  centre-point:
    tables: { igd: 2 }
    subject: of LSMOEA-DVS-two and LSMOEA-DVS with 2 objectives
    algorithms: [LSMOEA-DVS-two, LSMOEA-DVS]
    problems: *nine
    objectives: [2]
  diversity-sampling:
    tables: { igd: 3 }
    subject: of LSMOEA-DVS-c and LSMOEA-DVS with 3 objectives
    algorithms: [LSMOEA-DVS-c, LSMOEA-DVS]
    problems: *nine
    objectives: [3]
  out-of-bounds:
    tables: { igd: 4 }
    subject: of LSMOEA-DVS-i and LSMOEA-DVS with 3 objectives
    algorithms: [LSMOEA-DVS-i, LSMOEA-DVS]
    problems: *nine
    objectives: [3]

  # Another study's algorithms join the experiments that are `open`, as do its problems whose
  # names start with the experiment's.
  DTLZ:
    tables: { igd: 5, hv: 8 }
    subject: on the DTLZ problems
    algorithms: &six [LMOEA-DS, LMOCSO, LSMOF, WOF, FDV, LSMOEA-DVS]
    problems: [DTLZ1, DTLZ2, DTLZ3, DTLZ4, DTLZ5, DTLZ6, DTLZ7]
    open: true
  LSMOP:
    tables: { igd: 6, hv: 9 }
    subject: on the LSMOP problems
    algorithms: *six
    problems: [LSMOP1, LSMOP2, LSMOP3, LSMOP4, LSMOP5, LSMOP6, LSMOP7, LSMOP8, LSMOP9]
    open: true
  WFG:
    tables: { igd: 7, hv: 10 }
    subject: on the WFG problems
    algorithms: *six
    problems: [WFG1, WFG2, WFG3, WFG4, WFG5, WFG6, WFG7, WFG8, WFG9]
    open: true

  fronts-on-DTLZ3:
    figure: 7
    algorithms: *six
    rows: [[DTLZ3, 3, 2000]] # problem, objectives M, variables D
    open: true
  fronts-on-DTLZ7:
    figure: 8
    algorithms: *six
    rows: [[DTLZ7, 2, 1000]]
    open: true
  convergence:
    figure: 9
    algorithms: *six
    rows: [[DTLZ1, 3, 2000], [DTLZ5, 2, 1000]]
    open: true
  mu:
    figure: 10
    algorithms:
      [LSMOEA-DVS-mu2, LSMOEA-DVS-mu5, LSMOEA-DVS, LSMOEA-DVS-mu15, LSMOEA-DVS-mu20, LSMOEA-DVS-mu30]
    rows: [[LSMOP2, 3, 500], [LSMOP5, 3, 500], [LSMOP9, 3, 500]]
  cpu-time:
    figure: 11
    algorithms: *six
    problems: [LSMOP1]
    dimensions: [500, 1000, 2000]
    objectives: [2, 3]
    open: true
