version: 1
builds:
  - {circuit: schumacher, n: 2, name: f, formats: [real, qasm, qasm3, verilog], prove: true}
  - {circuit: schumacher, n: 3, name: measured, formats: [qasm, qasm3], gates: clifford+t, measure: true}
  - {circuit: schumacher, n: 2, name: clocked, design: shallow, formats: [verilog], pipeline: 4, data_ports: true}
  - {circuit: adder, n: 2, name: adder, design: compact, formats: [real]}
  - circuit: compressor
    name: compressor
    n: 3
    source: [{state: "0", p: 1/2}, {state: "+", p: 50%}]
    keep: 2
    design: best
    gates: cx
    formats: [qasm, real]
