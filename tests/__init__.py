"""A regular package, so that no dependency that ships its own `tests` can shadow `support`."""
