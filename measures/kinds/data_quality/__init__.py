"""Kinds that measure the encounter data itself: how soon, how complete and how sound it is."""
