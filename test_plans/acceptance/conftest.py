from ..procedures.fixtures import track

__all__ = ["track"]
