"""Equal or not: proof, counterexample, smallest repair."""
