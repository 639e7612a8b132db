"""The part of the factors' box that constraints leave, and designs inside it.

It offers constraints from text or functions, samples of their region, runs that spread evenly over it, and
the energy distance that says how evenly.
"""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
