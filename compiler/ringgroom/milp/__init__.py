"""Sparse integer programs and their files. Nothing here knows about rings."""
