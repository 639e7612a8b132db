"""Quotient rings, fields, abelian groups and projections. Private: import from ``nsfd_sym``."""
