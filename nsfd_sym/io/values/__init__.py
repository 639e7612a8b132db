"""Roles to values: what the cells of a frame stand for.

It offers symbols as codes, cells as numbers, and the array of a bare table with its layers.
"""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
