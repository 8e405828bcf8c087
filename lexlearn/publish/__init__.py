"""From approved words to a release: the language model, the gate and the release's folder."""
