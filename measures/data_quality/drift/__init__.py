"""The statistics of drift, in plain Python. docs/reference/drift.md explains the method."""
