"""Letters to phones and back, and lists of real words that can be searched by sound."""
