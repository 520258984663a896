"""Pictures of collage solvers, polynomial attractors, subdivision and the operator's matrix."""
