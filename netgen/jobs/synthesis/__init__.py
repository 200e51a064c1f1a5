"""The `synth` job: make a reversible circuit from a Boolean function, and check it."""

from netgen.jobs.synthesis.run import Synthesis, synthesis_frontier, synthesize, synthesize_file

__all__ = ["Synthesis", "synthesis_frontier", "synthesize", "synthesize_file"]
