  // A pipeline that takes one input on every rising edge of clk. Its result appears LATENCY clock
  // cycles later, with valid_out high if valid_in was. rst is synchronous and active high: it
  // drops the inputs in flight, and the one that is offered with it.
  localparam LATENCY = ${latency};
  reg [LATENCY:1] valid_after;
  wire [LATENCY:0] valid_at = {valid_after, valid_in};
  always @(posedge clk) ${when}valid_after <= rst ? {LATENCY{1'b0}} : valid_at[LATENCY-1:0];
  assign valid_out = valid_at[LATENCY];
