"""What a kind of study supplies. Files, solving and the window are written once against this."""
