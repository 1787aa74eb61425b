"""The themes, and the colours of elements and carriers."""
