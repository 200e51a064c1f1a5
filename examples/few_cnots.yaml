# The circuit with the fewest CNOTs that compresses 8 qubits to 6 with this fidelity.
circuit: compressor
n: 8
source:
  - {state: "0", p: 0.5}
  - {state: "+", p: 0.5}
keep: 6
fidelity: 0.884
gates: cx
