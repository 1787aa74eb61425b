"""Several possible years, with probabilities and an aversion to risk."""
