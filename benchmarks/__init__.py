"""Each module has `measure()`, which yields rows. `python -m benchmarks` prints them."""
