"""What the page and the workbook both hold, described once as sections of tables."""
