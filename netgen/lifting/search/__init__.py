"""The choice of a rule, of the work to spend on it, and of a place for the NOTs that it gives.

The rules compute the values and phases themselves, and the places are checked by running the NOTs
again. A bad choice can therefore cost a proof, but cannot make a false one.
"""
