"""Plays a SoundFont and reads its key splits, for making and measuring gm.bank."""
