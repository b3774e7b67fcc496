"""The sources of every shipped Pd patch, and the generator that writes them."""
