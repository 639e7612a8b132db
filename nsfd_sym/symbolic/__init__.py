"""Row clusters in the parameter m, and the prover. Private: import from ``nsfd_sym``."""
