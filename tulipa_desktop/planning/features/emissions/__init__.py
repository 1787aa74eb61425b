"""CO2: its price and its cap."""
