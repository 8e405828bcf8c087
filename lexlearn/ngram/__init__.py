"""Back-off n-gram models as arrays, for words, phones and graphones alike."""
