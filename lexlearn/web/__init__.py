"""The review pages and the API: a thin front over `service`."""
