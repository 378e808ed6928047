from trackproof.bench.driver import Driver, Figure, Option
from trackproof.bench.scpi import Near, ScpiDriver

__all__ = ["Driver", "Figure", "Near", "Option", "ScpiDriver"]
