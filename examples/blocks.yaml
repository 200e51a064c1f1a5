# A long message, in a number of Toffolis that is linear in its length.
circuit: compressor
n: 1024
source:
  - {state: "0", p: 0.5}
  - {state: "+", p: 0.5}
fidelity: 0.98
design: blocks
formats: [qasm]
