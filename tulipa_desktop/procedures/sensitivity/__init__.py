"""Each chosen input down and up, one at a time."""
