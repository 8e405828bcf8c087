"""Files to records and back: audio, lexicons, language models, transcripts and exports."""
