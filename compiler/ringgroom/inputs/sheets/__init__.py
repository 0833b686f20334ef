"""Workbooks: their three file formats, and the sheets that hold a whole ring."""
