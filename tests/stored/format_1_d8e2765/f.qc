# netgen:format 1
# netgen:name "schumacher_n2_lookup"
# netgen:wire ["X0", {"input_label": "X0", "output_label": "X0"}]
# netgen:wire ["X1", {"input_label": "X1", "output_label": "X1"}]
# netgen:wire ["anc0", {"ancilla": true, "input_label": "0", "output_label": "0"}]
# netgen:wire ["anc1", {"ancilla": true, "input_label": "0", "output_label": "0"}]
# netgen:wire ["anc2", {"ancilla": true, "input_label": "0", "output_label": "0"}]
# netgen:wire ["anc3", {"ancilla": true, "input_label": "0", "output_label": "0"}]
# netgen:bus ["X", "output", ["X0", "X1"]]
# netgen:bus ["X", "input", ["X0", "X1"]]
.v X0 X1 anc0 anc1 anc2 anc3
.i X0 X1
.o X0 X1 anc0 anc1 anc2 anc3
.c 0 0 0 0
BEGIN
# netgen:block ["peel 0", "undo Gray code"]
tof X1 X0
# netgen:block ["peel 0", "reflect weight"]
tof X0 anc0
# netgen:block ["peel 1", "reflect weight", "increment"]
X anc0
tof anc0 anc1
# netgen:block ["peel 1", "reflect weight", "compare"]
X anc1
X X1
tof anc1 X1 anc0
# netgen:block ["peel 1", "reflect weight"]
X X1
tof X1 anc0
# netgen:block ["peel 1", "add"]
tof anc1 X0
# netgen:block ["peel 1", "complement"]
tof X1 X0
# netgen:block ["centre", "fold weight", "increment"]
X anc0
tof anc0 anc1
# netgen:block ["centre", "fold weight"]
X anc0
tof anc0 anc1
# netgen:block ["centre", "parities"]
X anc1
tof anc1 anc0
# netgen:block ["centre", "add"]
X anc0
tof anc0 X0
X X0
tof anc0 X0 X1
tof anc1 X1
# netgen:block ["centre", "parities"]
tof anc1 anc0
# netgen:block ["search 0", "parities"]
tof anc0 anc2
# netgen:block ["search 0", "add"]
X anc3
tof anc3 X1
tof anc2 X0
tof anc2 X0 anc3
tof anc3 X1
X X1
tof anc3 X1 anc1
tof anc2 X0 anc3
tof anc0 anc1
tof anc3 anc1
tof anc3 X1
# netgen:block ["search 0", "parities"]
tof anc0 anc2
# netgen:block ["search 1", "record weight"]
tof anc1 anc0
# netgen:block ["search 1", "increment"]
X anc0
tof anc0 X0
tof anc0 X0 anc2
tof anc0 anc1
tof anc2 X1
tof anc2 X1 anc1
tof anc0 X0 anc2
# netgen:block ["search 1", "look up"]
X anc0
X anc1
X anc3
END
