"""The layers for routing and wavelength assignment (RWA), which place the lightpaths."""
