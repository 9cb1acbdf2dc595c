"""Signed messages that tell a plan's or a state's own systems that something has happened."""
