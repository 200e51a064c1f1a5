"""Embeddings: circuits that may overwrite their inputs and leave garbage, as RevLib's do."""

from netgen.synthesis.embeddings.search import embeddings_within

__all__ = ["embeddings_within"]
