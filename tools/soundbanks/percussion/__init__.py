"""Synthesised percussion: building blocks, and the recipes of the General MIDI kit."""
