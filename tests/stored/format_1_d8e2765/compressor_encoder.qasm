OPENQASM 2.0;
include "qelib1.inc";
// netgen:format 1
// netgen:name "compressor_encoder"
// netgen:wire ["q0", {"name": "X0"}]
// netgen:wire ["q1", {"name": "X1"}]
// netgen:wire ["q2", {"name": "X2"}]
// netgen:bus ["X", "input", ["q0", "q1", "q2"]]
// netgen:bus ["X", "output", ["q0", "q1", "q2"]]
qreg q[3];
// netgen:block ["change basis"]
u3(pi/4,pi,-pi) q[0];
u3(pi/4,pi,-pi) q[1];
u3(pi/4,pi,-pi) q[2];
// netgen:block []
sdg q[0];
cx q[1],q[0];
cx q[1],q[2];
t q[0];
cx q[2],q[0];
t q[0];
cx q[2],q[0];
t q[2];
u3(pi/2,pi/4,-pi/2) q[1];
cx q[2],q[1];
tdg q[1];
cx q[0],q[1];
tdg q[1];
cx q[2],q[1];
u3(pi/2,0,-3*pi/4) q[1];
cx q[1],q[0];
cx q[1],q[2];
