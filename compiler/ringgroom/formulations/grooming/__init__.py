"""The grooming layers, which route the demands over the virtual topology."""
