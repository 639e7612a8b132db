"""The paper's items, recomputed, and its errata. Private: import from ``nsfd_sym``."""
