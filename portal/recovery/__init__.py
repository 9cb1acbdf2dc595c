"""Backing an installation up, restoring it and checking it. docs/recovery.md is the manual."""
