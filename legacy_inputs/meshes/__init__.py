"""Files of polygons. Each reader gives a Model as it is stored: unwelded, polygons unsplit."""
