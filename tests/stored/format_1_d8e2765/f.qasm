OPENQASM 2.0;
include "qelib1.inc";
// netgen:format 1
// netgen:name "schumacher_n2_lookup"
// netgen:wire ["q0", {"name": "X0"}]
// netgen:wire ["q1", {"name": "X1"}]
// netgen:wire ["q2", {"name": "anc0", "constant": 0, "ancilla": true}]
// netgen:wire ["q3", {"name": "anc1", "constant": 0, "ancilla": true}]
// netgen:wire ["q4", {"name": "anc2", "constant": 0, "ancilla": true}]
// netgen:wire ["q5", {"name": "anc3", "constant": 0, "ancilla": true}]
// netgen:bus ["X", "output", ["q0", "q1"]]
// netgen:bus ["X", "input", ["q0", "q1"]]
qreg q[6];
// netgen:block ["peel 0", "undo Gray code"]
cx q[1],q[0];
// netgen:block ["peel 0", "reflect weight"]
cx q[0],q[2];
// netgen:block ["peel 1", "reflect weight", "increment"]
x q[2];
cx q[2],q[3];
// netgen:block ["peel 1", "reflect weight", "compare"]
x q[3];
x q[1];
ccx q[3],q[1],q[2];
// netgen:block ["peel 1", "reflect weight"]
x q[1];
cx q[1],q[2];
// netgen:block ["peel 1", "add"]
cx q[3],q[0];
// netgen:block ["peel 1", "complement"]
cx q[1],q[0];
// netgen:block ["centre", "fold weight", "increment"]
x q[2];
cx q[2],q[3];
// netgen:block ["centre", "fold weight"]
x q[2];
cx q[2],q[3];
// netgen:block ["centre", "parities"]
x q[3];
cx q[3],q[2];
// netgen:block ["centre", "add"]
x q[2];
cx q[2],q[0];
x q[0];
ccx q[2],q[0],q[1];
cx q[3],q[1];
// netgen:block ["centre", "parities"]
cx q[3],q[2];
// netgen:block ["search 0", "parities"]
cx q[2],q[4];
// netgen:block ["search 0", "add"]
x q[5];
cx q[5],q[1];
cx q[4],q[0];
ccx q[4],q[0],q[5];
cx q[5],q[1];
x q[1];
ccx q[5],q[1],q[3];
ccx q[4],q[0],q[5];
cx q[2],q[3];
cx q[5],q[3];
cx q[5],q[1];
// netgen:block ["search 0", "parities"]
cx q[2],q[4];
// netgen:block ["search 1", "record weight"]
cx q[3],q[2];
// netgen:block ["search 1", "increment"]
x q[2];
cx q[2],q[0];
ccx q[2],q[0],q[4];
cx q[2],q[3];
cx q[4],q[1];
ccx q[4],q[1],q[3];
ccx q[2],q[0],q[4];
// netgen:block ["search 1", "look up"]
x q[2];
x q[3];
x q[5];
