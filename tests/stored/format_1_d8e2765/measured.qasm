OPENQASM 2.0;
include "qelib1.inc";
// netgen:format 1
// netgen:name "schumacher_n3_lookup"
// netgen:wire ["q0", {"name": "X0"}]
// netgen:wire ["q1", {"name": "X1"}]
// netgen:wire ["q2", {"name": "X2"}]
// netgen:wire ["q3", {"name": "anc0", "constant": 0, "ancilla": true}]
// netgen:wire ["q4", {"name": "anc1", "constant": 0, "ancilla": true}]
// netgen:wire ["q5", {"name": "anc2", "constant": 0, "ancilla": true}]
// netgen:wire ["q6", {"name": "anc3", "constant": 0, "ancilla": true}]
// netgen:wire ["q7", {"name": "anc4", "constant": 0, "ancilla": true}]
// netgen:wire ["q8", {"name": "anc5", "constant": 0, "ancilla": true}]
// netgen:wire ["q9", {"name": "anc6", "constant": 0, "ancilla": true}]
// netgen:wire ["q10", {"name": "anc7", "constant": 0, "ancilla": true}]
// netgen:bus ["X", "output", ["q0", "q1", "q2"]]
// netgen:bus ["X", "input", ["q0", "q1", "q2"]]
qreg q[11];
creg m0[1];
// netgen:block ["peel 0", "undo Gray code"]
cx q[1],q[0];
// netgen:block ["peel 0", "reflect weight"]
cx q[0],q[3];
// netgen:block ["peel 1", "undo Gray code"]
cx q[2],q[1];
// netgen:block ["peel 1", "reflect weight", "increment"]
x q[3];
cx q[3],q[4];
// netgen:block ["peel 1", "reflect weight", "compare"]
x q[4];
x q[1];
h q[3];
cx q[1],q[3];
tdg q[3];
cx q[4],q[3];
t q[3];
cx q[1],q[3];
tdg q[3];
cx q[4],q[3];
t q[3];
h q[3];
t q[4];
t q[1];
cx q[4],q[1];
tdg q[1];
cx q[4],q[1];
// netgen:block ["peel 1", "reflect weight"]
x q[1];
cx q[1],q[3];
// netgen:block ["peel 1", "add"]
cx q[4],q[0];
// netgen:block ["peel 1", "complement"]
cx q[1],q[0];
// netgen:block ["peel 2", "reflect weight", "increment"]
x q[3];
cx q[3],q[4];
// netgen:block ["peel 2", "reflect weight"]
cx q[2],q[3];
// netgen:block ["peel 2", "add"]
cx q[5],q[1];
cx q[4],q[0];
x q[0];
h q[6];
t q[6];
cx q[0],q[6];
tdg q[6];
cx q[4],q[6];
t q[6];
cx q[0],q[6];
tdg q[6];
h q[6];
sdg q[6];
cx q[6],q[1];
h q[6];
measure q[6] -> m0[0];
if(m0==1) cz q[4],q[0];
if(m0==1) x q[6];
// netgen:block ["peel 2", "complement"]
cx q[2],q[1];
cx q[2],q[0];
// netgen:block ["centre", "fold weight"]
x q[3];
cx q[3],q[4];
// netgen:block ["centre", "products"]
x q[3];
x q[4];
h q[5];
t q[5];
cx q[4],q[5];
tdg q[5];
cx q[3],q[5];
t q[5];
cx q[4],q[5];
tdg q[5];
h q[5];
sdg q[5];
// netgen:block ["centre", "parities"]
cx q[4],q[3];
cx q[4],q[5];
// netgen:block ["centre", "add"]
cx q[3],q[1];
cx q[5],q[2];
x q[1];
h q[6];
t q[6];
cx q[1],q[6];
tdg q[6];
cx q[3],q[6];
t q[6];
cx q[1],q[6];
tdg q[6];
h q[6];
sdg q[6];
cx q[6],q[2];
h q[6];
measure q[6] -> m0[0];
if(m0==1) cz q[3],q[1];
if(m0==1) x q[6];
// netgen:block ["centre", "parities"]
cx q[4],q[5];
cx q[4],q[3];
// netgen:block ["centre", "products"]
h q[5];
measure q[5] -> m0[0];
if(m0==1) cz q[3],q[4];
if(m0==1) x q[5];
// netgen:block ["search 0", "parities"]
cx q[3],q[6];
cx q[3],q[7];
// netgen:block ["search 0", "add"]
x q[5];
cx q[5],q[0];
cx q[3],q[4];
cx q[7],q[2];
x q[6];
cx q[6],q[1];
h q[8];
s q[8];
cx q[0],q[8];
sdg q[8];
cx q[5],q[8];
cx q[0],q[8];
h q[8];
sdg q[8];
cx q[8],q[6];
h q[9];
t q[9];
cx q[1],q[9];
tdg q[9];
cx q[6],q[9];
t q[9];
cx q[1],q[9];
tdg q[9];
h q[9];
sdg q[9];
cx q[8],q[9];
cx q[9],q[7];
x q[2];
h q[10];
t q[10];
cx q[2],q[10];
tdg q[10];
cx q[7],q[10];
t q[10];
cx q[2],q[10];
tdg q[10];
h q[10];
sdg q[10];
cx q[9],q[10];
cx q[10],q[4];
cx q[9],q[10];
h q[10];
measure q[10] -> m0[0];
if(m0==1) cz q[7],q[2];
if(m0==1) x q[10];
cx q[9],q[2];
cx q[9],q[7];
cx q[8],q[9];
h q[9];
measure q[9] -> m0[0];
if(m0==1) cz q[6],q[1];
if(m0==1) x q[9];
cx q[8],q[6];
cx q[8],q[1];
h q[8];
measure q[8] -> m0[0];
if(m0==1) cz q[5],q[0];
if(m0==1) x q[8];
// netgen:block ["search 0", "parities"]
cx q[3],q[7];
cx q[3],q[6];
// netgen:block ["search 1", "record weight"]
cx q[4],q[3];
// netgen:block ["search 1", "add"]
cx q[5],q[4];
x q[3];
cx q[3],q[2];
x q[6];
h q[6];
t q[6];
cx q[2],q[6];
tdg q[6];
cx q[3],q[6];
t q[6];
cx q[2],q[6];
tdg q[6];
h q[6];
sdg q[6];
cx q[6],q[4];
h q[6];
measure q[6] -> m0[0];
if(m0==1) cz q[3],q[2];
if(m0==1) x q[6];
// netgen:block ["search 1", "parities"]
x q[3];
x q[4];
x q[5];
