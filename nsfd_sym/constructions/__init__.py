"""Arrays from formulas and from other arrays, with one module for each idea.

It offers each construction, which checks its ingredients and its result, the spread sets that the
linear ones are made of, and the store of what no formula gives.
"""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
