"""Loading compiled kernels without Numba's compiler. Its undocumented names stand only here.

Before it reads its cache, Numba imports all that it could compile, SciPy's linear algebra
included. That is a quarter of a short run, and machine code needs only the memory manager.
The exception is the hash of a text, which a kernel must therefore not take.
"""

from contextlib import suppress
from typing import Any


def load_quickly(kernel: Any) -> None:
    """With a Numba that is built otherwise, the kernel is loaded in the usual way."""
    with suppress(AttributeError, ImportError):
        from numba.core.runtime import rtsys

        start_memory_manager, read = rtsys.initialize, kernel._cache._load_overload

        def load(signature: Any, context: Any) -> Any:
            start_memory_manager(context)
            return read(signature, context)

        kernel._cache.load_overload = load
