"""The ``nsfd`` command. Private: import from ``nsfd_sym``."""
