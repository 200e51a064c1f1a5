"""Resynthesis at Toffoli level: recover the function of some gates, and build it again."""
