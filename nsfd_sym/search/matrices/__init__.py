"""Difference matrices and orthogonal arrays from their parameters alone, with any number of layers.

``_problem`` describes what is sought, and ``_matrices`` and ``_arrays`` are its two instances. The rest
knows only that description. Here an array is a stack of its columns, as bytes, with the rows of the
innermost layer first. Work is counted in steps of about ten nanoseconds.
"""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
