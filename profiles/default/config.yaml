# With these, the same command resumes after `kill -9`. Each study has a lock of its own instead.
nolock: true
rerun-incomplete: true
# Each job records what it read and wrote, which holds in a fresh clone too. See docs/workflow.md.
rerun-triggers: [mtime]
scheduler: greedy
show-failed-logs: true
quiet: [host]
# On a cluster, six jobs of runs make one submission: 171 for the paper's study.
group-components: { runs: 6 }
