"""From a file's tables to series that can be analysed.

`joins` picks the blocks, `rows` takes their rows, `roles` tells metrics from clocks, `restarts`
finds the rows that were written twice, and `splits` parts runs and groups. `gather` adds weights
and periods, and `quantity` makes expressions of the metrics. `load` does this once for a whole file
and gives a `Dataset`; `follow` does it as a file grows.
"""
