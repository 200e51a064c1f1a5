"""Lowering through gates that are right only up to a phase, with the phases corrected together."""
