{version: 1, circuit: schumacher, n: 2, name: stored, formats: [real, qasm, qasm3, verilog]}
