"""What the editors need: the canvas, and changes to the time that is modelled."""
