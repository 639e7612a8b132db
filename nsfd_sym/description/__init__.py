"""What a paper would say of one matrix or array: its symmetry, its short form, and where it is known from.

It offers ``describe`` and its results.
"""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
