"""The one registry of constructions, which ``build``, the catalogue and the design planner all ask.

A construction offers *plans*: sizes that are known before anything is built. Each has a module in
``declared``. ``Matrices``, ``Arrays`` and ``Triples`` give the widest plan for exact sizes, ``Mixed`` a plan
for given columns of several kinds, and ``Fronts`` the smallest sizes for given columns.
"""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
