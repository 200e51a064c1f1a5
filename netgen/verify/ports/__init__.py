"""Decides which ports and qubits of two sides belong together.

`interfaces` names the ports, `pairing` matches them with those of logic or a table, and `lines`
matches the qubits of two circuits.
"""
