"""The sources of the help patches."""
