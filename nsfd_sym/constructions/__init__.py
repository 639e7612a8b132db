"""One module for each way to build an array. Private: import from ``nsfd_sym``."""
