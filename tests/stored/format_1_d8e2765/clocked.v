// A reversible circuit, written by netgen. Data enters at NAME_in and leaves at NAME_out.
// Ancillas and other constant qubits are tied off inside, and garbage outputs are left out.
// netgen:format 1
// netgen:name "schumacher_n2_shallow"
// netgen:wire ["X[0]", {"name": "X0"}]
// netgen:wire ["X[1]", {"name": "X1"}]
// netgen:wire ["ancilla[0]", {"name": "anc0", "garbage": false, "ancilla": true}]
// netgen:wire ["ancilla[1]", {"name": "anc1", "garbage": false, "ancilla": true}]
// netgen:wire ["ancilla[2]", {"name": "anc2", "garbage": false, "ancilla": true}]
// netgen:wire ["ancilla[3]", {"name": "anc3", "garbage": false, "ancilla": true}]
// netgen:bus ["X", "output", ["X[0]", "X[1]"]]
// netgen:bus ["X", "input", ["X[0]", "X[1]"]]
module clocked (
    input wire clk,
    input wire rst,
    input wire valid_in,
    input wire [1:0] X_in,
    output wire valid_out,
    output wire [1:0] X_out
);
  // A pipeline that takes one input on every rising edge of clk. Its result appears LATENCY clock
  // cycles later, with valid_out high if valid_in was. rst is synchronous and active high: it
  // drops the inputs in flight, and the one that is offered with it.
  localparam LATENCY = 6;
  reg [LATENCY:1] valid_after;
  wire [LATENCY:0] valid_at = {valid_after, valid_in};
  always @(posedge clk) valid_after <= rst ? {LATENCY{1'b0}} : valid_at[LATENCY-1:0];
  assign valid_out = valid_at[LATENCY];
  wire [3:0] ancilla_in = 4'b0;
  wire [3:0] ancilla_unused;
  // netgen:block ["peel 0", "undo Gray code"]
  wire n0; assign n0 = X_in[0] ^ X_in[1];
  // netgen:block ["peel 0", "reflect weight"]
  wire n1; assign n1 = ancilla_in[0] ^ n0;
  // netgen:block ["peel 1", "reflect weight", "increment"]
  wire n2; assign n2 = ancilla_in[1] ^ ~n1;
  // netgen:block ["peel 1", "reflect weight", "compare"]
  wire n3; assign n3 = n1 ^ (~n2 & ~X_in[1]);
  reg r0_stage1; always @(posedge clk) r0_stage1 <= n3;
  reg r1_stage1; always @(posedge clk) r1_stage1 <= X_in[1];
  // netgen:block ["peel 1", "reflect weight"]
  wire n4; assign n4 = r0_stage1 ^ r1_stage1;
  // netgen:block ["peel 1", "add"]
  wire n5; assign n5 = n0 ^ ~n2;
  reg r2_stage1; always @(posedge clk) r2_stage1 <= n5;
  // netgen:block ["peel 1", "complement"]
  wire n6; assign n6 = r2_stage1 ^ r1_stage1;
  reg r3_stage1; always @(posedge clk) r3_stage1 <= n2;
  // netgen:block ["centre", "fold weight", "increment"]
  wire n7; assign n7 = r3_stage1 ^ n4;
  // netgen:block ["centre", "fold weight"]
  wire n8; assign n8 = n7 ^ ~n4;
  // netgen:block ["centre", "parities"]
  wire n9; assign n9 = n4 ^ n8;
  reg r4_stage2; always @(posedge clk) r4_stage2 <= n6;
  reg r5_stage2; always @(posedge clk) r5_stage2 <= n9;
  // netgen:block ["centre", "add"]
  wire n10; assign n10 = r4_stage2 ^ r5_stage2;
  reg r6_stage2; always @(posedge clk) r6_stage2 <= r1_stage1;
  wire n11; assign n11 = r6_stage2 ^ (r5_stage2 & ~n10);
  reg r7_stage2; always @(posedge clk) r7_stage2 <= n8;
  wire n12; assign n12 = n11 ^ r7_stage2;
  // netgen:block ["centre", "parities"]
  wire n13; assign n13 = r5_stage2 ^ r7_stage2;
  // netgen:block ["search 0", "parities"]
  wire n14; assign n14 = ancilla_in[2] ^ n13;
  // netgen:block ["search 0", "add"]
  wire n15; assign n15 = n12 ^ ~ancilla_in[3];
  wire n16; assign n16 = n10 ^ n14;
  wire n17; assign n17 = ancilla_in[3] ^ (n14 & ~n16);
  reg r8_stage3; always @(posedge clk) r8_stage3 <= n15;
  reg r9_stage3; always @(posedge clk) r9_stage3 <= n17;
  wire n18; assign n18 = r8_stage3 ^ ~r9_stage3;
  reg r10_stage3; always @(posedge clk) r10_stage3 <= r7_stage2;
  wire n19; assign n19 = r10_stage3 ^ (~r9_stage3 & ~n18);
  reg r11_stage3; always @(posedge clk) r11_stage3 <= n14;
  reg r12_stage3; always @(posedge clk) r12_stage3 <= n16;
  wire n20; assign n20 = r9_stage3 ^ (r11_stage3 & ~r12_stage3);
  reg r13_stage3; always @(posedge clk) r13_stage3 <= n13;
  wire n21; assign n21 = n19 ^ r13_stage3;
  wire n22; assign n22 = n21 ^ ~n20;
  wire n23; assign n23 = n18 ^ ~n20;
  // netgen:block ["search 0", "parities"]
  wire n24; assign n24 = n14 ^ n13;
  reg r14_stage4; always @(posedge clk) r14_stage4 <= r13_stage3;
  reg r15_stage4; always @(posedge clk) r15_stage4 <= n22;
  // netgen:block ["search 1", "record weight"]
  wire n25; assign n25 = r14_stage4 ^ r15_stage4;
  // netgen:block ["search 1", "increment"]
  wire n26; assign n26 = r15_stage4 ^ ~n25;
  reg r16_stage4; always @(posedge clk) r16_stage4 <= r12_stage3;
  wire n27; assign n27 = r16_stage4 ^ ~n25;
  reg r17_stage3; always @(posedge clk) r17_stage3 <= n24;
  reg r18_stage4; always @(posedge clk) r18_stage4 <= r17_stage3;
  wire n28; assign n28 = r18_stage4 ^ (~n25 & ~n27);
  reg r19_stage4; always @(posedge clk) r19_stage4 <= n23;
  wire n29; assign n29 = r19_stage4 ^ n28;
  reg r20_stage5; always @(posedge clk) r20_stage5 <= n26;
  reg r21_stage5; always @(posedge clk) r21_stage5 <= n28;
  reg r22_stage5; always @(posedge clk) r22_stage5 <= n29;
  wire n30; assign n30 = r20_stage5 ^ (r21_stage5 & ~r22_stage5);
  wire n31; assign n31 = n28 ^ (~n25 & ~n27);
  // netgen:block ["search 1", "look up"]
  wire n32; assign n32 = ~n27;
  wire n33; assign n33 = ~r22_stage5;
  wire n34; assign n34 = ~n30;
  reg r23_stage5; always @(posedge clk) r23_stage5 <= n32;
  reg r24_stage6; always @(posedge clk) r24_stage6 <= r23_stage5;
  assign X_out[0] = r24_stage6;
  reg r25_stage6; always @(posedge clk) r25_stage6 <= n33;
  assign X_out[1] = r25_stage6;
  assign ancilla_unused[0] = n25;
  assign ancilla_unused[1] = n34;
  assign ancilla_unused[2] = n31;
  assign ancilla_unused[3] = n20;
endmodule
