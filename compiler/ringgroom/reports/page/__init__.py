"""The report as a page: its pictures, and the HTML of its tables."""
