# The source of the paper's introduction: |0> and |+>, equally often.
circuit: compressor
n: 8
source:
  - {state: [1, 0], p: 0.5}
  - {state: [0.70710678, 0.70710678], p: 0.5}
keep: 6
