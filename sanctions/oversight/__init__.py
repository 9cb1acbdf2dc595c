"""Views across the whole line: Home, a plan's profile, context for cases, the director's report."""
