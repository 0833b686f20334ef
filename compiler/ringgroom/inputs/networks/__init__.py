"""The network files of planning tools, which have links as well as demands."""
