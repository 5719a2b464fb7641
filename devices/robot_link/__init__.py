"""Moves over a serial line: the protocol, the sender's end, and an emulated controller."""
