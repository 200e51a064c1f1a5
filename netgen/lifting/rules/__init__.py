"""The rules that remove a variable from a sum over paths. Each checks its own conditions."""
