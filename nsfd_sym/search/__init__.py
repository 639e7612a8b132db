"""Row subsets, column sets, borders and sweeps. Private: import from ``nsfd_sym``."""
