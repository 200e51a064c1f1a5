# How many of 10,000 qubits must be kept? With no formats, only the figures are worked out.
circuit: compressor
n: 10000
source:
  - {state: [1, 0], p: 2/3}
  - {state: [0.8, 0.6i], p: 1/3}
fidelity: 0.99
formats: []
