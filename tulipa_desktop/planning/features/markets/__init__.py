"""Grid connections and fuel supplies, with their prices, limits and peak charges."""
