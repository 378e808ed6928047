"""What a plan may ask of an instrument. Drivers and manual instruments implement these.

Every method does what it says or raises BenchFault. A set point out of range is refused, never
clamped, and a setting is read back.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from trackproof.evidence.virtual_identity import is_virtual_identity
from trackproof.measure.readings import Reading, Waveform


@dataclass(frozen=True)
class Identity:
    reply: str
    model: str
    serial: str

    @property
    def virtual(self) -> bool:
        return is_virtual_identity(self.reply, self.serial)


class Instrument(ABC):
    @abstractmethod
    def identify(self) -> Identity:
        """Who it is. Changes no setting."""

    def meet(self, by_role: "Callable[[str], Instrument]") -> None:  # noqa: B027
        """Learn how to reach the bench's other instruments, if it depends on one."""

    def prepare(self) -> None:  # noqa: B027
        """Bring it to a known state with its outputs off, before the first test."""

    def confirm(self) -> None:  # noqa: B027
        """Raise BenchFault unless it still gives what was last set: no trip, limit or alarm."""

    def make_safe(self) -> None:  # noqa: B027
        """Switch its outputs off and prove it, whatever state it is in, prepared or not."""

    def close(self) -> None:  # noqa: B027
        """Let go of the connection."""


class Supply(Instrument):
    @abstractmethod
    def switch_on(self, volts: float, hertz: float) -> None:
        """Also changes the set point of an output that is already on, without a break."""

    @abstractmethod
    def switch_off(self) -> None: ...

    def measured(self) -> Reading | None:
        """Its present output, where setting it took a measurement."""
        return None


@dataclass(frozen=True)
class PowerReadings:
    watts: Reading
    volt_amps: Reading | None
    volts: Reading | None
    """These two are None from a meter that shows only watts."""


class PowerAnalyser(Instrument):
    @abstractmethod
    def mean_power(self, seconds: float) -> PowerReadings:
        """Integrate true power. The budget allows for a part pulse at either end of the window."""


@dataclass(frozen=True)
class Channel:
    """An input, and the voltages at the probe's tip that must fit on the screen."""

    name: str
    low_v: float
    high_v: float


@dataclass(frozen=True)
class Trigger:
    channel: int
    level_v: float
    rising: bool = True
    before_s: float = 0.0
    """How much of the record precedes the trigger."""


@dataclass(frozen=True)
class Acquisition:
    channels: Mapping[int, Channel]
    length_s: float
    """The record is at least this long."""
    interval_s: float
    """The samples are at most this far apart."""
    trigger: Trigger | None = None
    """None starts at once, so that silence is recorded too."""


class Oscilloscope(Instrument):
    @abstractmethod
    def capture(
        self, acquisition: Acquisition, stimulus: Callable[[], None] | None = None
    ) -> dict[int, Waveform]:
        """Arm, call `stimulus` once the trigger is ready, wait, and fetch every channel."""


class Meter(Instrument):
    @abstractmethod
    def read(
        self, function: Literal["dc volts", "ac volts", "ohms"], up_to: float, repeats: int = 3
    ) -> Reading:
        """On the lowest fixed range that covers `up_to`. Ohms are measured with four wires."""


class Switch(Instrument):
    """`make_safe` opens every relay of every card."""

    @abstractmethod
    def set_channel(self, channel: int, closed: bool) -> None: ...

    def set_channels(self, channels: Collection[int], closed: bool) -> None:
        """Move several relays, in any order."""
        for channel in channels:
            self.set_channel(channel, closed)

    def fitted(self) -> tuple[list[int], list[int]]:
        """Its relays and its digital inputs, for `trackproof bench prove` to try."""
        return [], []

    @abstractmethod
    def closed(self, channels: Collection[int]) -> set[int]:
        """Which of these the unit reports as closed."""

    @abstractmethod
    def read_inputs(self, channel: int) -> int:
        """The eight bits of a digital input. A plan sees 1 for a closed contact."""


class Generator(Instrument):
    """A generator and its amplifier as one. Volts are at the amplifier's output, unloaded."""

    @abstractmethod
    def play_sine(self, hertz: float, rms_v: float, offset_v: float = 0.0) -> Reading:
        """Returns the level that is played, with the generator's and the amplifier's errors."""

    @abstractmethod
    def play(self, volts: Sequence[float], interval_s: float) -> Reading:
        """Repeat these samples until stopped. Returns the peak magnitude that is played."""

    @abstractmethod
    def stop(self) -> None: ...


@dataclass(frozen=True)
class Climate:
    celsius: Reading
    humidity: Reading | None


class Chamber(Instrument):
    @abstractmethod
    def set_climate(self, celsius: float, humidity_percent: float | None = None) -> None:
        """Start towards a set point, and return at once."""

    @abstractmethod
    def climate(self) -> Climate: ...


class Thermometer(Instrument):
    @abstractmethod
    def celsius(self, unit: str) -> Reading:
        """The temperature of a unit's own case: the `transmitter` or the `receiver`."""


class Accessory(Instrument):
    """Calibrated equipment that only the operator touches, such as an insulation tester."""


ROLES: dict[str, type] = {
    "supply": Supply,
    "far_supply": Supply,
    "generator": Generator,
    "switch": Switch,
    "switch_2": Switch,
    "switch_3": Switch,
    "chamber": Chamber,
    "power": PowerAnalyser,
    "scope": Oscilloscope,
    "meter": Meter,
    "thermometer": Thermometer,
    "shunt_box": Accessory,
    "insulation_tester": Accessory,
    "relay_24v": Accessory,
    "relay_50v": Accessory,
}
"""In the order in which they are made safe: sources first, so that no contactor breaks a load."""
