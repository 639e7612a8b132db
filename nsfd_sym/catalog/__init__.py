"""The best known array for given parameters. Private: import from ``nsfd_sym``."""
