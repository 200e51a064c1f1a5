// A reversible circuit, written by netgen, with the name and the ports of its source.
// Qubit k starts at qk_in. Constant qubits are tied off inside, and parameters cannot be changed.
${notes}
${lint}module ${module} (
${ports}
);
${assignments}
endmodule
