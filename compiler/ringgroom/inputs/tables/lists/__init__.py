"""Lists of demands or services: their layout, the role of each column, and their amounts."""
