"""From a run budget to points. Private: import from ``nsfd_sym``."""
