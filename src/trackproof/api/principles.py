from trackproof.inputs.bench_file import Wire
from trackproof.inputs.interlocking import Interlocking

__all__ = ["Interlocking", "Wire"]
