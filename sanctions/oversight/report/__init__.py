"""The director's report on a quarter or a year, in an internal and a public edition."""
