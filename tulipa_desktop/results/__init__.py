"""A result, its charts as data, and the statistics that every kind of study shares."""
