// Streams inputs through ${module}, and checks its outputs on every clock. Written by netgen.
//   iverilog -g2012 -o bench ${file}.v ${file}_tb.sv && vvp bench
module ${file}_tb;
  localparam LATENCY = ${latency};
  localparam HAS_ENABLE = ${stalls};
  reg clk = 0, rst = 0, ce = 1, valid_in = 0;
  wire valid_out;
  reg [${top}:0] given;
  wire [${top}:0] actual;
  // What must come out in each of the next LATENCY cycles, kept in a ring.
  reg due_valid[0:LATENCY-1];
  reg [${top}:0] due[0:LATENCY-1];
  integer now = 0, failures = 0, slot;

  ${module} circuit (
      .clk(clk),
      .rst(rst),
      .valid_in(valid_in),
      .valid_out(valid_out),
${connections}
  );
${unconnected}
  task cycle(input reset, input valid, input [${top}:0] state, input [${top}:0] expected);
    begin
      {rst, valid_in, given} = {reset, valid, state};
      {due_valid[now % LATENCY], due[now % LATENCY]} = {valid, expected};
      if (reset) for (slot = 0; slot < LATENCY; slot = slot + 1) due_valid[slot] = 0;
      ce = !(HAS_ENABLE && reset);
      #1 clk = 1;
      // An output that follows an input without a register between them would now go wrong.
      #1 {clk, ce, valid_in, given} = {2'b01, ~valid, ~state};
      #1 now = now + 1;
      // A clock without the enable must change nothing.
      if (HAS_ENABLE && now % 3 != 0) begin
        #1 ce = 0;
        #1 clk = 1;
        #1 {clk, ce} = 2'b01;
      end
      #1 slot = now % LATENCY;
      if (valid_out !== due_valid[slot] || (valid_out && actual !== due[slot])) begin
        failures = failures + 1;
        $$display("cycle %0d: expected valid %b and %b, actual valid %b and %b", now,
                 due_valid[slot], due[slot], valid_out, actual);
      end
    end
  endtask

  task check(input [${top}:0] state, input [${top}:0] expected);
    begin
      cycle(0, 1, state, expected);
      // Mostly one input a clock, with a gap now and then.
      if (now % 23 == 7) cycle(0, 0, ~state, 0);
    end
  endtask

  initial begin
    // These two inputs must never come out.
    cycle(1, 1, 0, 0);
    if (LATENCY > 1) cycle(0, 1, 0, 0);
    cycle(1, 0, 0, 0);
${checks}
    repeat (LATENCY) cycle(0, 0, given ^ ~0, 0);
    if (failures != 0) $$fatal(1, "FAIL: %0d wrong cycles", failures);
    $$display("PASS: ${count} cases, latency %0d", LATENCY);
    $$finish;
  end
endmodule
