"""Results by technology, region, carrier and month, for every kind of study."""
