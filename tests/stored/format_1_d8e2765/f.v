// A reversible circuit, written by netgen. Each line enters at NAME_in and leaves at NAME_out.
// Tie ancillas to 0, and other constant lines to the value that their comment gives.
// netgen:format 1
// netgen:name "schumacher_n2_lookup"
// netgen:wire ["X[0]", {"name": "X0"}]
// netgen:wire ["X[1]", {"name": "X1"}]
// netgen:wire ["ancilla[0]", {"name": "anc0", "constant": 0, "ancilla": true}]
// netgen:wire ["ancilla[1]", {"name": "anc1", "constant": 0, "ancilla": true}]
// netgen:wire ["ancilla[2]", {"name": "anc2", "constant": 0, "ancilla": true}]
// netgen:wire ["ancilla[3]", {"name": "anc3", "constant": 0, "ancilla": true}]
// netgen:bus ["X", "output", ["X[0]", "X[1]"]]
// netgen:bus ["X", "input", ["X[0]", "X[1]"]]
module f (
    input wire [1:0] X_in,
    input wire [3:0] ancilla_in,
    output wire [1:0] X_out,
    output wire [3:0] ancilla_out
);
  // netgen:block ["peel 0", "undo Gray code"]
  wire n0; assign n0 = X_in[0] ^ X_in[1];
  // netgen:block ["peel 0", "reflect weight"]
  wire n1; assign n1 = ancilla_in[0] ^ n0;
  // netgen:block ["peel 1", "reflect weight", "increment"]
  wire n2; assign n2 = ancilla_in[1] ^ ~n1;
  // netgen:block ["peel 1", "reflect weight", "compare"]
  wire n3; assign n3 = n1 ^ (~n2 & ~X_in[1]);
  // netgen:block ["peel 1", "reflect weight"]
  wire n4; assign n4 = n3 ^ X_in[1];
  // netgen:block ["peel 1", "add"]
  wire n5; assign n5 = n0 ^ ~n2;
  // netgen:block ["peel 1", "complement"]
  wire n6; assign n6 = n5 ^ X_in[1];
  // netgen:block ["centre", "fold weight", "increment"]
  wire n7; assign n7 = n2 ^ n4;
  // netgen:block ["centre", "fold weight"]
  wire n8; assign n8 = n7 ^ ~n4;
  // netgen:block ["centre", "parities"]
  wire n9; assign n9 = n4 ^ n8;
  // netgen:block ["centre", "add"]
  wire n10; assign n10 = n6 ^ n9;
  wire n11; assign n11 = X_in[1] ^ (n9 & ~n10);
  wire n12; assign n12 = n11 ^ n8;
  // netgen:block ["centre", "parities"]
  wire n13; assign n13 = n9 ^ n8;
  // netgen:block ["search 0", "parities"]
  wire n14; assign n14 = ancilla_in[2] ^ n13;
  // netgen:block ["search 0", "add"]
  wire n15; assign n15 = n12 ^ ~ancilla_in[3];
  wire n16; assign n16 = n10 ^ n14;
  wire n17; assign n17 = ancilla_in[3] ^ (n14 & ~n16);
  wire n18; assign n18 = n15 ^ ~n17;
  wire n19; assign n19 = n8 ^ (~n17 & ~n18);
  wire n20; assign n20 = n17 ^ (n14 & ~n16);
  wire n21; assign n21 = n19 ^ n13;
  wire n22; assign n22 = n21 ^ ~n20;
  wire n23; assign n23 = n18 ^ ~n20;
  // netgen:block ["search 0", "parities"]
  wire n24; assign n24 = n14 ^ n13;
  // netgen:block ["search 1", "record weight"]
  wire n25; assign n25 = n13 ^ n22;
  // netgen:block ["search 1", "increment"]
  wire n26; assign n26 = n16 ^ ~n25;
  wire n27; assign n27 = n24 ^ (~n25 & ~n26);
  wire n28; assign n28 = n22 ^ ~n25;
  wire n29; assign n29 = n23 ^ n27;
  wire n30; assign n30 = n28 ^ (n27 & ~n29);
  wire n31; assign n31 = n27 ^ (~n25 & ~n26);
  // netgen:block ["search 1", "look up"]
  wire n32; assign n32 = ~n29;
  wire n33; assign n33 = ~n30;
  wire n34; assign n34 = ~n26;
  assign X_out[0] = n34;
  assign X_out[1] = n32;
  assign ancilla_out[0] = n25;
  assign ancilla_out[1] = n33;
  assign ancilla_out[2] = n31;
  assign ancilla_out[3] = n20;
endmodule
