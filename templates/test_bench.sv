// Checks ${module} against the reference function, on all its ports. Written by netgen.
//   iverilog -g2012 -o bench ${file}.v ${file}_tb.sv && vvp bench
module ${file}_tb;
  reg [${top}:0] given;
  wire [${top}:0] actual;
  integer failures = 0;

  ${module} circuit (
${connections}
  );
${unconnected}
  task check(input [${top}:0] state, input [${top}:0] expected);
    begin
      given = state;
      #1;
      if (actual !== expected) begin
        failures = failures + 1;
        $$display("input %b: expected %b, actual %b", state, expected, actual);
      end
    end
  endtask

  initial begin
${checks}
    if (failures != 0) $$fatal(1, "FAIL: %0d of ${count} cases", failures);
    $$display("PASS: ${count} cases");
    $$finish;
  end
endmodule
