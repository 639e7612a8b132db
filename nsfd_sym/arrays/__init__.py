"""The nested array type and its checks. Private: import from ``nsfd_sym``."""
