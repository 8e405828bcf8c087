"""From samples to a posteriorgram: features, the phone model, alignment and training."""
