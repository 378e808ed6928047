"""What plans and drivers may import. Every other name in the package is private."""

import importlib.util
from typing import TYPE_CHECKING, Any

__version__ = "0.3.0"

if TYPE_CHECKING:
    from trackproof.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        # Loaded on first use, so that `trackproof --help` does not wait for NumPy and pytest.
        is_name = not name.startswith("_") and not importlib.util.find_spec(f"trackproof.{name}")
        if is_name or name == "__all__":
            return getattr(importlib.import_module("trackproof.api"), name)
        raise AttributeError(f"module 'trackproof' has no attribute '{name}'")
