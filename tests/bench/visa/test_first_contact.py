"""What real instruments do that a first run would meet, shown by the virtual ones."""

import math

import numpy as np
import pytest

from tests.bench.visa.support import block
from tests.bench.visa.test_scopes import RIGOL
from tests.bench.visa.virtual import covers, drivers_for, on_virtual_bench
from trackproof import Acquisition, BenchFault, Channel, find_pulses


def test_the_f4ts_empty_lines_are_no_mishap():
    with on_virtual_bench("chamber", "watlow_f4t") as rack:
        port = rack.instrument.link._port
        port.send(b":UNIT:TEMPERATURE C\n")
        assert port.read_line() == b"\n"
        rack.instrument.set_climate(50, 90)
        rack.instrument.make_safe()
        assert not [line for line in rack.transcript if line[1] == "!"]


@pytest.mark.parametrize("driver", drivers_for("switch"))
def test_a_broken_wire_reads_open_only_where_contacts_go_to_ground(driver):
    for closed_reads, broken_reads in (("0", 0b10010100), ("1", 0b10010111)):
        with on_virtual_bench("switch", driver, options={"closed_reads": closed_reads}) as rack:
            assert rack.instrument.read_inputs(301) == 0b10010110
            rack.served.faults.break_wire("301.0")
            rack.served.faults.break_wire("301.1")
            assert rack.instrument.read_inputs(301) == broken_reads


@pytest.mark.parametrize("driver", drivers_for("supply"))
def test_every_bit_of_a_sources_status_is_a_fault(driver):
    with on_virtual_bench("supply", driver) as rack:
        rack.instrument.switch_on(120, 50)
        for place in range(16):
            rack.served.faults.raise_alarm("supply", 1 << place)
            with pytest.raises(BenchFault, match="tripped or is limiting"):
                rack.instrument.confirm()


def test_the_rigols_offset_error_grows_with_the_probes_ratio(scripted):
    scope, _ = scripted("scope", "rigol_ds1000z", RIGOL | {"WAV:DATA?": block([127] * 120000, 9)})
    # 0.52 V a division, through 100:1.
    trace = scope.capture(Acquisition({1: Channel("rails", -2, 2)}, 1.0, 2e-5))[1]
    limits = {part.name: part.u * math.sqrt(3) for part in trace.voltage(0).budget}
    assert limits["scope vertical"] + limits["scope offset"] == pytest.approx(0.42, abs=0.005)


@pytest.mark.parametrize("driver", drivers_for("scope"))
def test_an_offset_error_is_covered_and_drops_out_of_a_height(driver):
    with on_virtual_bench("scope", driver) as rack:
        channels = {1: Channel("rails", -50, 200), 2: Channel("quiet", -0.5, 0.5)}
        rails, quiet = rack.instrument.capture(Acquisition(channels, 1.0, 1e-4)).values()
    zero = float(np.mean(quiet.volts))
    assert abs(zero) > 0.02 * 1.04 and covers(quiet.voltage(zero), 0)
    height = rails.for_heights().voltage(find_pulses(rails).high_peak_v)
    assert covers(height, 160) and "scope offset" not in [part.name for part in height.budget]


@pytest.mark.parametrize("named", ["+7.50000000E+02", "+1.00000000E+03"])
def test_the_34465as_top_ac_range_may_go_by_either_name(scripted, named):
    replies = {
        "*IDN?": "Keysight Technologies,34465A,MY54505281,A.03.00",
        "ROUT:TERM?": "FRON",
        "FUNC?": '"VOLT:AC"',
        "VOLT:AC:RANG?": [named, "+1.00000000E+02"],
        "READ?": "+1.2E+02",
    }
    meter, _ = scripted("meter", "keysight_34465a", replies)
    (accuracy,) = meter.read("ac volts", 150).budget
    assert accuracy.u * math.sqrt(3) == pytest.approx(0.0006 * 120 + 0.0003 * 1000)
    with pytest.raises(BenchFault, match="RANG is"):
        meter.read("ac volts", 150)


def test_the_chroma_trips_on_inrush_unless_it_is_given_a_delay():
    limit = {"current_limit_a": "2"}
    with on_virtual_bench("supply", "chroma_61600", options=limit) as rack:
        rack.instrument.switch_on(120, 50)
        rack.clock.sleep(1)
        rack.instrument.confirm()
        (hasty := rack.connect(options=limit | {"inrush_s": "0"})).prepare()
        with pytest.raises(BenchFault, match=r"overcurrent|OUTP is OFF"):
            hasty.switch_on(120, 50)
            rack.clock.sleep(1)
            hasty.confirm()


def test_a_command_that_is_refused_is_named_and_not_taken_for_silence():
    """Commands share a line with their error query only once they are known to be understood."""
    with on_virtual_bench("scope", "keysight_infiniivision") as rack:
        scope = rack.instrument
        with pytest.raises(BenchFault, match="Undefined header"):
            scope.send(":NONSENSE 1")
        scope.configure({":TIM:RANG": 1, ":TRIG:LEV": 0.5})
        sent = len(rack.transcript)
        scope.configure({":TIM:RANG": 2, ":TRIG:LEV": 1})
        assert [mark for _, mark, _ in rack.transcript[sent:]] == [">", "<"]
        with pytest.raises(BenchFault, match="out of range"):
            scope.configure({":TIM:RANG": 9000, ":TRIG:LEV": 1})
