// Checks f against the reference function, on all its ports. Written by netgen.
//   iverilog -g2012 -o bench f.v f_tb.sv && vvp bench
module f_tb;
  reg [5:0] given;
  wire [5:0] actual;
  integer failures = 0;

  f circuit (
      .X_in(given[1:0]),
      .X_out(actual[1:0]),
      .ancilla_in(given[5:2]),
      .ancilla_out(actual[5:2])
  );

  task check(input [5:0] state, input [5:0] expected);
    begin
      given = state;
      #1;
      if (actual !== expected) begin
        failures = failures + 1;
        $display("input %b: expected %b, actual %b", state, expected, actual);
      end
    end
  endtask

  initial begin
    check(6'h0, 6'h0);
    check(6'h1, 6'h1);
    check(6'h2, 6'h2);
    check(6'h3, 6'h3);
    if (failures != 0) $fatal(1, "FAIL: %0d of 4 cases", failures);
    $display("PASS: 4 cases");
    $finish;
  end
endmodule
