"""One module for each area. Each defines `WORKLOADS`, a sequence of `Workload`."""
