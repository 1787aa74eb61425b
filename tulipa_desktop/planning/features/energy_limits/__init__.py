"""The most or least that an asset puts out over periods."""
