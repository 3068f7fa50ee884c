"""Package exports that are imported when first used, so that `--help` answers at once."""

from collections.abc import Callable
from importlib import import_module


def lazy_exports(package: str, names_by_module: dict[str, str]) -> Callable[[str], object]:
    """A `__getattr__` for `package`."""

    def exported(name: str) -> object:
        for module, names in names_by_module.items():
            if name in names.split():
                return getattr(import_module(module, package), name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return exported
