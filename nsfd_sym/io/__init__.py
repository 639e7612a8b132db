"""Reading and writing arrays and tables. Private: import from ``nsfd_sym``."""
