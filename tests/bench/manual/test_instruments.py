import math

import pytest

from trackproof.bench.bench_file import BenchFile
from trackproof.bench.manual import check_manual
from trackproof.errors import BenchFault, InputError, NotTested
from trackproof.inputs.yaml.reader import read_yaml

from .support import Technician


def limits(reading):
    return {part.name: part.u * math.sqrt(3) for part in reading.budget}


@pytest.mark.parametrize(
    ("typed", "half_digit"), [("47,10", 0.005), ("47100 mV", 0.0005), ("0.0471 kV", 0.05)]
)
def test_a_typed_reading_is_as_good_as_its_meter_and_its_digits(typed, half_digit):
    reading = Technician(typed).at("meter").read("dc volts", 60, repeats=1)
    assert (reading.value, reading.by_hand, reading.instrument) == (47.1, True, "meter")
    assert limits(reading) == pytest.approx(
        {"meter dc volts": 0.0471 + 0.02, "typed resolution": half_digit}
    )


def test_the_range_is_asked_for_when_the_accuracy_depends_on_it():
    figure = {"percent_of_range": 0.1}
    meter = Technician(47, 48, 49, "600 V", 47, 6).at("meter", dc_volts=figure, ac_volts=figure)
    reading = meter.read("dc volts", 60)
    assert (reading.samples, limits(reading)["meter dc volts"]) == (
        (47, 48, 49),
        pytest.approx(0.6),
    )
    with pytest.raises(BenchFault, match="cannot be read on a range of 6 V"):
        meter.read("dc volts", 60, repeats=1)
    with pytest.raises(NotTested, match="no `ohms` accuracy"):
        meter.read("ohms", 1)


def test_an_overrange_value_is_no_reading():
    with pytest.raises(BenchFault, match="over range"):
        Technician("9.9e37").at("meter").read("dc volts", 60, repeats=1)


def test_power_comes_from_the_energy_and_the_time():
    technician = Technician("", "812,5 mWh", 65, "no", 300, "138.0", "0.500")
    power = technician.at("power").mean_power(60)
    assert (power.watts.value, power.volt_amps.value, technician.time) == (45, 69, 60)
    assert limits(power.watts) == pytest.approx(
        {
            "power accuracy": 0.135 + 0.6,
            "typed resolution": 0.00005 * 3600 / 65,
            "typed time": 45 / 65,
            "part pulse": 45 / 130,
        }
    )


@pytest.mark.parametrize(("time", "over", "why"), [(30, "no", "30 s"), (60, "yes", "higher range")])
def test_a_short_or_clamped_integration_is_the_bench_s_fault(time, over, why):
    with pytest.raises(BenchFault, match=why):
        Technician("", 0.75, time, over).at("power").mean_power(60)


def test_the_supply_is_proved_off_first_and_last_and_never_needlessly():
    technician = Technician(*[""] * 9)
    supply = technician.at("supply")
    supply.make_safe()
    supply.make_safe()
    supply.switch_on(138, 50)
    supply.confirm()
    technician.sleep(5)
    supply.confirm()
    supply.confirm()
    supply.make_safe()
    supply.switch_off()
    assert technician.keys == ["supply.off", "supply.set", "supply.confirm", "supply.off"]
    with pytest.raises(BenchFault, match="240 V"):
        supply.switch_on(240, 50)


def test_a_tripped_supply_is_the_bench_s_fault():
    technician = Technician("", "", "cannot, it has tripped")
    supply = technician.at("supply")
    supply.switch_on(138, 50)
    technician.sleep(5)
    with pytest.raises(BenchFault, match="it has tripped"):
        supply.confirm()


def test_a_supply_that_will_not_go_off_is_never_taken_for_safe():
    supply = Technician("cannot", "cannot").at("supply")
    for _ in range(2):
        with pytest.raises(BenchFault):
            supply.make_safe()


def test_a_supply_may_be_on_if_the_operator_left_in_mid_request():
    supply = Technician("").at("supply")
    for step in (lambda: supply.switch_on(120, 50), supply.make_safe, supply.make_safe):
        with pytest.raises(NotTested):
            step()


def test_an_operator_who_was_never_there_has_left_nothing_on():
    technician = Technician()
    supply = technician.at("supply")
    for step in (supply.make_safe, lambda: supply.switch_on(120, 50)):
        with pytest.raises(NotTested):
            step()
        supply.make_safe()
    assert "supply.set" not in technician.keys


def test_the_generator_s_waveform_is_handed_over_and_kept():
    technician = Technician("", "")
    generator = technician.at("generator")
    level = generator.play([0, 150, -25], 1e-4)
    generator.close()
    assert technician.kept[0].splitlines()[1:] == ["0,0", "0.0001,150", "0.0002,-25"]
    assert (level.value, sum(limits(level).values())) == pytest.approx((150, 4.5))


def test_chamber():
    chamber = Technician("", "", "49,8 °C", "91 %RH").at("chamber")
    chamber.set_climate(50, 90)
    climate = chamber.climate()
    assert (climate.celsius.value, climate.humidity.value) == (49.8, 91)


def test_switch_panel():
    switch = Technician("", "", "nine", "0, 3 3", "None", "").at("switch")
    switch.set_channel(105, True)
    assert switch.closed([105, 106]) == {105}
    assert (switch.read_inputs(301), switch.read_inputs(301)) == (0b1001, 0)
    switch.make_safe()
    assert not switch.closed([105])


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("model: Any", "line 3.*needs its accuracy for: temperature"),
        ("accuracy: {temperature: confirmed}", "line 5.*no figure to confirm"),
        ("accuracy: {heat: {absolute: 1}}", "line 5.*no accuracy called 'heat'"),
        ("accuracy: {Temperature: {percent_of_range: 1}}", "line 5.*has no range"),
    ],
)
def test_the_bench_file_must_give_the_accuracy(tmp_path, line, problem):
    path = tmp_path / "bench.yaml"
    text = f"name: B\ninstruments:\n  chamber:\n    driver: manual\n    {line}\n"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=problem):
        check_manual("chamber", read_yaml(path, BenchFile).instruments["chamber"], path)
