"""Built-in readers, one format each."""
