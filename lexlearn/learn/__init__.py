"""What a cluster's word is: its pronunciation, spelling and part of speech."""
