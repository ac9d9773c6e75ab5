"""Jinja pages with their CSS and JavaScript, and the scaffold of a new plugin."""
