"""Aircraft geometry, bicubic patch files and pressures, one file a format."""
