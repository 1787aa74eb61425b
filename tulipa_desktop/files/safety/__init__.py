"""Writing that harms no file: whole or not at all, and never over what is not ours."""
