"""Builds an exclusive sum of products at low quantum cost, on whatever qubits can be borrowed."""
