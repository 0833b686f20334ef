"""The sparse model, its MPS and LP files, and the check of a solution. It knows no rings."""
