"""The map contract, the D_sk series, the reference maps and storage."""
