"""The command line: a thin front over `service`. Commands import what they need when they run."""
