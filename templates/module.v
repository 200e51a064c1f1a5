// A reversible circuit, written by netgen. Each line enters at NAME_in and leaves at NAME_out.
// Tie ancillas to 0, and other constant lines to the value that their comment gives.
${notes}
${lint}module ${module} (
${ports}
);
${assignments}
endmodule
