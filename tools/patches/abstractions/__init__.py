"""The sources of abstractions/."""
