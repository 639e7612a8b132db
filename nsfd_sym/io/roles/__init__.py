"""Cells to roles: which tables, rows and columns hold data, and what the others are.

It offers the frame of a table under its header, and the roles of its columns.
"""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
