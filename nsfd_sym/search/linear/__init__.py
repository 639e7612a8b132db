"""Short searches among linear arrays over GF(p). A failure here proves nothing.

It offers borders for spread sets, and columns for nested orthogonal arrays.
"""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
