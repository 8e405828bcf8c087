"""The figures: what was found, against what was really said."""
