"""What every part needs: errors, limits, files, JSON, templates and the wording of messages."""
