"""Tables and queries. No other package knows SQL."""
