"""Six Newton and time loops on the corpus's problems, as sequences of systems with one pattern."""
