"""Griffith's method with today's words: right on any model, and fast."""
