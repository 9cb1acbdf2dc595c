"""Whom the state writes to and calls at each plan."""
