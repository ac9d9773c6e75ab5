"""Built-in atlas and export formats."""
