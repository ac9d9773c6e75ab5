"""The geomagnetic field, the sun and its indices, and the quantities derived with them."""
