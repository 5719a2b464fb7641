"""Every reader, one file a format, and the writers of the model formats."""
