"""Bytes to cells. Each dialect recognises its own structure, and none knows anything of arrays.

It offers the content of a file, its tables as grids, and what one cell means.
"""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
