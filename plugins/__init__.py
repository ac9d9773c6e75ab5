"""The built-in plugins. They load through the same entry-point group as anyone's."""
