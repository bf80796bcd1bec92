"""When does making oscillators different help a network synchronize?

The names, which ``__init__.pyi`` lists, load on first use, so the command line starts at once.
matplotlib and Jupyter load only with ``figures`` and ``explore``.
"""

import sys

import lazy_loader

from ._moved import MovedModules

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
sys.meta_path.insert(0, MovedModules())
