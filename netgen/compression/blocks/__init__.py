"""A compressor of linear size: a codeword for each short block, joined in a balanced tree.

`codewords` and `tree` describe a code, and `planning` chooses one for a source. `codec` carries it
out in plain Python, and `circuit` in gates, from the small circuits of `parts`. `design` compares
the two on `messages`, and adds the `proofs` of the parts.
docs/compressors.md explains the method.
"""

from netgen.compression.blocks.design import BlockCode, block_code

__all__ = ["BlockCode", "block_code"]
