"""Files with a fixed format of their own.

It offers our JSON array file, and the writers of arrays.
"""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
