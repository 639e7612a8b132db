"""The searches that found the store's arrays, and their replay by ``nsfd catalog --regenerate``.

Nothing here runs when an array is built. Each search is bounded by steps, so its seed fixes its result.
"""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
