"""The search for an equal circuit on fewer qubits."""
