"""Jinja2 templates: reports, model file headers and notes."""
