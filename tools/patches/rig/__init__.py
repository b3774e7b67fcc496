"""The parts of the live rig. They talk through names that start with $0."""
