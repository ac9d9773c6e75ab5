"""What the commands do: read, predict, fit, validate and publish."""
