# With these, the same command resumes after `kill -9`. Result files tolerate a twin writer.
nolock: true
rerun-incomplete: true
# Every output's path carries a hash of what it depends on, so no other trigger is needed.
rerun-triggers: [mtime]
scheduler: greedy
quiet: [rules, host]
