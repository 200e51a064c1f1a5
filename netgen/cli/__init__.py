"""Argument handling and printing. Commands import their work late, to keep --help quick."""
