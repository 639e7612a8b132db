"""The best array that the package builds for given parameters, and the bound beside it.

It offers ``best_ndm``, ``best_noa``, ``best_mixed_noa``, their fronts, the catalogue, the atlas, and the
registry of constructions that the design planner asks too.
"""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
