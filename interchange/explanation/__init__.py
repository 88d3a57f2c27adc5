"""Why an answer holds, and why a query has none. Both work by asking an engine more goals."""
