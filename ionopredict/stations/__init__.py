"""Observations, and their way from a file's rows to the sample that a method fits."""
