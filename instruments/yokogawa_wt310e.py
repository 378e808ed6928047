"""Yokogawa WT310E and WT310 power analysers."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from trackproof import Figure, Option, PowerAnalyser, PowerReadings, ScpiDriver, Tolerance

_VOLT_RANGES = (15, 30, 60, 150, 300, 600)
_AMP_RANGES = (0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20)
_CREST_FACTOR = 3
_ITEMS = ("U,1", "I,1", "S,1", "WH,1", "TIME", "IPPEAK,1", "IMPEAK,1")
_OVERRANGE, _VOLT_PEAK_OVER, _AMP_PEAK_OVER = 64, 128, 256
# The slowest pulse rate that the window's part pulse is reckoned for.
_SLOWEST_HZ = 2
_UPDATE_S = 1
_MOST_SAMPLES = 10
# A current below this share of its range is shown and integrated as zero.
_LEAST_SHARE = 0.005
_STATES = {"RES": "RESET", "STAR": "START", "STOP": "STOP", "TIM": "TIMEUP", "ERR": "ERROR"}


class _Values(NamedTuple):
    volts: float
    amps: float
    volt_amps: float
    watt_hours: float
    seconds: float
    highest_amps: float
    lowest_amps: float


def _require_reset(reply: str) -> None:
    if _STATES.get(reply, reply) != "RESET":
        raise ValueError("its integration was not reset")


class YokogawaWt310E(ScpiDriver, PowerAnalyser):
    description = "Yokogawa WT310E or WT310"
    identity_pattern = r"YOKOGAWA,(?P<model>WT310E?),(?P<serial>[^,]*),"
    error_query = ":STAT:ERR?"
    options = {
        "voltage_range_v": Option.among(150, *_VOLT_RANGES),
        "current_range_a": Option.among(2, *_AMP_RANGES),
        "current_ratio": Option(1, 0.001, 1000),
    }
    accuracy = {
        # The WT310's row for 45 to 66 Hz. The load pulses, but on a sinusoidal supply only the
        # current at the supply's own frequency carries any mean power.
        "power": Figure(percent_of_reading=0.1, percent_of_range=0.1, confirmed=True),
        "voltage": Figure(percent_of_reading=0.1, percent_of_range=0.2),
        "current": Figure(percent_of_reading=0.1, percent_of_range=0.2),
        "current_sensor": Figure(percent_of_reading=1, only_with="current_ratio"),
    }

    _amp_range: float = 0
    _reactive_share = 0.002

    def prepare(self) -> None:
        def plain_replies() -> None:
            for command in (":COMM:HEAD OFF", ":COMM:VERB ON", ":STAT:QMES ON", "*CLS"):
                self.write(command)
            self.check_errors(":COMM:HEAD OFF")

        # Each model's own commands, rather than its imitation of an older one.
        language = "WT300E" if self.identify().model.upper() == "WT310E" else "WT300"
        self._reactive_share = 0.001 if language == "WT300E" else 0.002

        def own_language() -> None:
            self.write(f":SYST:COMM:COMM {language}")
            plain_replies()

        self.link.repeat(own_language)
        self.link.repeat(self._reset_integration)
        self.reset()
        self.link.repeat(plain_replies)

    def mean_power(self, seconds: float) -> PowerReadings:
        self.require("an integration", seconds, 2 * _UPDATE_S, 86400, "s")
        whole = math.ceil(seconds)
        for amps in _AMP_RANGES:
            if amps < max(self._amp_range, self.option["current_range_a"]):
                continue
            self._amp_range = amps
            # Reading the event register clears it, so after a mishap the whole window is repeated.
            samples, events = self.link.repeat(lambda: self._integrate(whole))
            if events & _VOLT_PEAK_OVER or not all(math.isfinite(each.volts) for each in samples):
                raise self.fault("the voltage is over its range: raise the option voltage_range_v")
            # Peaks beyond the range are clamped and still counted, so the power would read low.
            peaks = [abs(peak) for each in samples for peak in each[-2:]]
            fits = all(peak < _CREST_FACTOR * amps for peak in peaks)
            fits = fits and not any(math.isinf(each.amps) for each in samples)
            if fits and not events & (_OVERRANGE | _AMP_PEAK_OVER):
                return self._readings(samples)
        raise self.fault("the input is over its highest range")

    def _integrate(self, seconds: int) -> tuple[list[_Values], int]:
        self._reset_integration()
        self._set_up(seconds)
        self.write("*CLS")
        self.write(":INTEG:STAR")
        self.clock.sleep(0.2)  # it takes no command straight after a start
        self.check_errors(":INTEG:STAR")
        # The first update after a change of range is not yet whole.
        count = min(_MOST_SAMPLES, seconds // (2 * _UPDATE_S))
        samples = []
        for _ in range(count):
            self.clock.sleep(seconds / count)
            samples.append(self.query(":NUM:NORM:VAL?", self._values))
        self.wait_until(lambda: self._state() == "TIMEUP", 5, "its integration did not finish")
        samples[-1] = self.query(":NUM:NORM:VAL?", self._values)
        if samples[-1].seconds != seconds:
            self.clock.sleep(2 * _UPDATE_S)  # the values can be an update behind the state
            samples[-1] = self.query(":NUM:NORM:VAL?", self._values)
        if samples[-1].seconds != seconds:
            raise self.fault(f"it integrated for {samples[-1].seconds:g} s instead of {seconds} s")
        return samples, self.ask([":STAT:EESR?"], lambda replies: self.integer(replies[0]))

    def _set_up(self, seconds: int) -> None:
        items = {f":NUM:NORM:ITEM{number}": item for number, item in enumerate(_ITEMS, 1)}
        # Whether this one reads back with an element is unconfirmed. Its value is checked instead.
        clock = f":NUM:NORM:ITEM{_ITEMS.index('TIME') + 1}"
        self.send(f"{clock} {items.pop(clock)}")
        self.configure(
            {
                ":NUM:FORM": "ASCii",
                ":INP:MODE": "RMS",
                ":INP:SYNC": "VOLTage",  # a pulsed current has no steady period
                ":INP:CFAC": _CREST_FACTOR,
                ":INP:FILT:LINE": False,
                # Auto range stops measuring while it changes, and invents the gap.
                ":INP:VOLT:AUTO": False,
                ":INP:CURR:AUTO": False,
                ":INP:VOLT:RANG": self.option["voltage_range_v"],
                ":INP:CURR:RANG": self._amp_range,
                ":RATE": _UPDATE_S,
                ":NUM:NORM:NUMBER": len(_ITEMS),
                **items,
                **{f":STAT:FILT{bit + 1}": "RISE" for bit in (6, 7, 8)},
                ":INTEG:MODE": "NORMal",
                ":INTEG:TIM": f"{seconds // 3600},{seconds // 60 % 60},{seconds % 60}",
            }
        )

    def _reset_integration(self) -> None:
        """It refuses a stop unless running, and a reset while running."""
        if self._state() == "START":
            self.write(":INTEG:STOP")
            self.wait_until(lambda: self._state() != "START", 5, "its integration did not stop")
        self.write(":INTEG:RES")
        self.check_errors(":INTEG:RES")
        # A serial line can lose a command unnoticed, and the last result would then be read again.
        self.link.ask(":INTEG:STAT?", _require_reset)

    def _state(self) -> str:
        def state(reply: str) -> str:
            if (name := _STATES.get(reply, reply)) not in _STATES.values():
                raise ValueError("a state of integration was due")
            return name

        return self.query(":INTEG:STAT?", state)

    def _values(self, reply: str) -> _Values:
        if not re.fullmatch(r"((-?[\d.]+E[+-]\d\d|\d+|NAN|-?INF)(,|$))+", reply.replace(" ", "")):
            raise ValueError("a list of values was due")
        return _Values(*self.numbers(reply, len(_ITEMS)))

    def _readings(self, samples: Sequence[_Values]) -> PowerReadings:
        ratio, last = self.option["current_ratio"], samples[-1]
        volt_range, amp_range = self.option["voltage_range_v"], self._amp_range * ratio
        sensor = [self.tolerance("current_sensor")] if ratio != 1 else []
        power = self.tolerance("power", volt_range * amp_range)
        part_pulse = Tolerance("part pulse in the window", 1 / (_SLOWEST_HZ * last.seconds))
        mean_w = last.watt_hours * ratio * 3600 / last.seconds
        errors = [power, self._power_factor_error(samples, mean_w), part_pulse, *sensor]
        if min(each.amps for each in samples) * ratio < _LEAST_SHARE * amp_range:
            unseen_w = _LEAST_SHARE * amp_range * last.volts
            errors.append(Tolerance("current too small for its range", absolute=unseen_w))
        watts = self.reading([mean_w], "W", *errors)
        if watts.value < -power.absolute:
            raise self.fault("the power is negative: its current leads are the wrong way round")
        voltage, current = (
            self.tolerance("voltage", volt_range),
            self.tolerance("current", amp_range),
        )
        amps = max(each.amps for each in samples) * ratio
        return PowerReadings(
            watts,
            self.reading(
                [each.volt_amps * ratio for each in samples],
                "VA",
                Tolerance(voltage.name, voltage.fraction, voltage.absolute * amps),
                Tolerance(current.name, current.fraction, current.absolute * last.volts),
                *sensor,
            ),
            self.reading([each.volts for each in samples], "V", voltage),
        )

    def _power_factor_error(self, samples: Sequence[_Values], watts: float) -> Tolerance:
        """The accuracy of power holds at a factor of 1. The manual adds a share of P tan φ."""
        volt_amps = max(each.volt_amps for each in samples) * self.option["current_ratio"]
        reactive = math.sqrt(max(volt_amps**2 - watts**2, 0))
        return Tolerance("power factor", absolute=self._reactive_share * reactive)
