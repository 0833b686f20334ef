"""The jobs that the library offers, one call each. They join the layers below."""
