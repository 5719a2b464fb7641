"""The PDP-11's numbers."""
