"""Matrices and demand lists, in text files and in workbooks."""
