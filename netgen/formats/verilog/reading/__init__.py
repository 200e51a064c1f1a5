"""Reads a module that is a list of reversible gates back as a circuit."""
