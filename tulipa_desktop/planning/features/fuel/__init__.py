"""Fuel prices and efficiencies on a plant's own flow."""
