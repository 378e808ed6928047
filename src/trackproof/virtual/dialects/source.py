"""What the virtual AC sources share: the output, its protection and its own meter."""

from trackproof.virtual.dialects.instrument import ScpiWithQueue, command
from trackproof.virtual.world import Load, Mains

_LOAD_CHECK_S = 10.0


class Source(ScpiWithQueue):
    _load = Load()
    _load_time = -_LOAD_CHECK_S

    def programmed(self) -> Mains | None:
        raise NotImplementedError

    def apply(self) -> None:
        wanted = None if self.tripped else self.programmed()
        if wanted is None:
            self._load = Load()
        else:
            volts = wanted.volts * (1 + self.bias("volts", 0.003))
            wanted = Mains(volts, wanted.hertz * (1 + self.bias("hertz", 0.0002)))
        self.stage.set_supply(self.role, wanted)

    def load(self, *, fresh: bool = False) -> Load:
        """Over the last second. Only the main supply's load is modelled."""
        now = self.stage.now
        if self.role != "supply" or self.stage.supplies.get(self.role) is None or now < 1:
            return Load()
        if fresh or now - self._load_time >= _LOAD_CHECK_S:
            self._load, self._load_time = self.stage.world.load(now - 1, now), now
        return self._load

    def measured(self, quantity: str) -> float:
        mains = self.stage.supplies.get(self.role) or Mains(0.0, 0.0)
        if quantity in ("volts", "hertz"):
            return abs(self.sense(f"own {quantity}", getattr(mains, quantity), 0.001, 0.05))
        return abs(self.sense(quantity, getattr(self.load(fresh=True), quantity), 0.005, 0.01))

    @command("OUTPut:PROTection:CLEar")
    def _clear_protection(self) -> None:
        self.tripped = False
        self.apply()

    @command("SYSTem:REMote")
    @command("SYSTem:LOCal")
    def _front_panel(self) -> None:
        """Nobody is at the front panel."""
