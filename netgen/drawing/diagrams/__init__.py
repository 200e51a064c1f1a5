"""Circuit diagrams: one layout, drawn as text, SVG, PDF, PNG or quantikz."""
