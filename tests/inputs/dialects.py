"""One small pulse record, written as each maker's oscilloscope lays out its exports."""

import numpy as np

from tests.inputs.signals import digitised, train

STEP, START = 1e-4, -0.02
_times, _volts = train([0.02, 0.12], 0.2, STEP)
TIMES, VOLTS = _times + START, digitised(_volts) + 0
COUNT = len(VOLTS)


def rows(form, times=TIMES, volts=VOLTS):
    """`t` and `v` are seconds and volts; `ms`, `mv` and the index `n` are there too."""
    pairs = enumerate(zip(times, volts, strict=True))
    return "".join(form.format(n=n, t=t, v=v, ms=1e3 * t, mv=1e3 * v) + "\n" for n, (t, v) in pairs)


def _beside(settings, form):
    lines = rows(form).splitlines()
    settings = settings + [",,"] * (COUNT - len(settings))
    return "".join(f"{left},{right}\n" for left, right in zip(settings, lines, strict=True))


PLAIN = "Time (s),CH1 (V)\n" + rows("{t:.4f},{v:g}")

# Each with the name that its first channel should have.
DIALECTS = {
    "plain": ("CH1", PLAIN),
    "headless": ("col2", rows("{t:.5e},{v:g}")),
    "spaces": ("CH1", "Time (ms)  CH1 (mV)\n" + rows("  {ms:9.3f}   {mv:9.1f}")),
    "padded": ("CH1", "Time [ms], CH1 [V]\n" + rows("{ms:.1f}, {v:g}")),
    "time last": ("CH1", "CH1/mV,t/ms\n" + rows("{mv:g},{ms:.1f}")),
    "units as words": ("Channel_A", "time ms,Channel_A_mV\n" + rows("{ms:.1f},{mv:g}")),
    "chinese": ("通道1", "时间(毫秒),通道1(毫伏)\n" + rows("{ms:.1f},{mv:g}")),
    "numbered": ("ch1", "nr,time,ch1\n" + rows("{n},{t:.4f},{v:g}")),
    "quoted commas": (
        "U",
        '"t (ms)","U (V)"\n' + rows('"{ms:.1f}"|"{v:g}"').replace(".", ",").replace("|", ","),
    ),
    "keysight": ("1", "x-axis,1\nsecond,Volt\n-0.0201,\n" + rows("{t:+.6E},{v:+.6E}") + "0.18,\n"),
    "rigol sequence": (
        "CH1",
        f"X,CH1,Start,Increment,\nSequence,Volt,{START:e},{STEP:e}\n" + rows("{n},{v:.5e},"),
    ),
    "rigol, reversed": (
        "CH1",
        f"Increment,Start,CH1,X\n{STEP:e},{START:e},Volt,Sequence\n" + rows(",,{v:.5e},{n}"),
    ),
    "garbled first time": ("A", "Time,A\n(ms),(mV)\n?20.1,0\n" + rows("{ms:.1f},{mv:g}")),
    "rigol seconds": ("CH1", "X,CH1,\nSecond,Volt,\n" + rows("{t:.7e},{v:.5e},")),
    "rohde": ("C1", "in s,C1 in V\n" + rows("{t:.5E},{v:.6E}")),
    "tektronix": (
        "CH1",
        f"Model,MDO3024\n\nHorizontal Units,s,\nSample Interval,{STEP},\nRecord Length,{COUNT},\n"
        "Vertical Units,V\nVertical Offset,0\n,,\nLabel,\nTIME,CH1\n" + rows("{t:.5e},{v:g}"),
    ),
    "tektronix tds2000": (
        "CH2",
        _beside(
            [
                f"Record Length,{COUNT:e},",
                f"Sample Interval,{STEP:e},",
                "Trigger Point,2.0e+02,",
                ",,",
                "Source,CH2,",
                "Vertical Units,V,",
                "Vertical Scale,5.0e+01,",
                "Horizontal Units,s,",
                "Pt Fmt,Y,",
            ],
            "  {t:.9f},  {v:.5f},",
        ),
    ),
    "tektronix dpo7000": (
        "col5",
        _beside(
            [f'"Record Length",{COUNT},"Points"', f'"Sample Interval",{STEP:e},s'], "{t:e},{v:e}"
        ),
    ),
    "siglent": (
        "CH1",
        f"Record Length,Analog:{COUNT}\nSample Interval,CH1:{STEP:E}\nVertical Units,CH1:V,\n"
        "Horizontal Units,s\nSource,CH1\nSecond,Value\n" + rows("{t:.11f},{v:.5f},"),
    ),
    "siglent, older": (
        "col2",
        f"Record Length,Analog:{COUNT}\nSample Rate,10000.0\nVertical Scale,CH1: 50.0\n"
        "Horizontal Scale, 0.020000000\nSecond,Volt\n" + rows("{t:.11f},{v:.5f}"),
    ),
    "lecroy": (
        "Ampl",
        f"LECROYHDO4024,0,Waveform\nSegments,1,SegmentSize,{COUNT}\n"
        "Segment,TrigTime,TimeSinceSegment1\n#1,03-Mar-2025 10:00:00,0   \nTime,Ampl\n"
        + rows("{t:.7g},{v:g}"),
    ),
    "picoscope": ("Channel A", "Time,Channel A\n(ms),(V)\n\n" + rows("{ms:.8f},{v:.8f}")),
    "picoscope, german": (
        "Kanal A",
        "Zeit;Kanal A\n(ms);(mV)\n\n" + rows("{ms:.8f};{mv:.8f}").replace(".", ","),
    ),
    "picoscope, french text": (
        "Canal A",
        "Temps\tCanal A\n(µs)\t(V)\n\n" + rows("{t:.3f}\t{v:.3f}", TIMES * 1e6).replace(".", ","),
    ),
    "yokogawa": (
        "CH1",
        f'"Header Size",15\n"Model Name","DLM4000"\n"Comment",""\n"BlockNumber",1\n'
        f'"TraceName","CH1   "\n"BlockSize",{COUNT}\n"VUnit","V"\n"SampleRate",10000.0\n'
        f'"HResolution",{STEP:E}\n"HOffset",{START:E}\n"HUnit","s"\n"DisplayPointNo.",1\n'
        '"Date","2025/03/03"\n"Time","10:00:00.1"\n\n' + rows(", {v:.4E}"),
    ),
    "hantek": (
        "col2",
        f"#timebase=20000000000(ps)\n,#voltbase=50000000(uV)\n#size={COUNT}\n"
        + rows("{t:.5E},{mv:.3f}"),
    ),
    "owon": (
        "CH1",
        "Channel\t\t  :,CH1\nFrequency\t  :,F=10.00Hz\nProbe attenuation  :,100X\n"
        "Voltage per ADC value:,1250.00mV\nTime interval\t  :,100.00uS\n\n"
        "index,CH1_Voltage(mV)\n" + rows("{n},{mv:.2f}"),
    ),
    "gw instek": (
        "CH1",
        f"Memory Length,{COUNT},Memory Length,{COUNT},\nSource,CH1,Source,CH2,\n"
        "Vertical Units,V,Vertical Units,V,\nHorizontal Units,S,Horizontal Units,S,\n"
        f"Sampling Period,{STEP:e},Sampling Period,{STEP:e},\nMode,Detail,Mode,Detail,\n"
        "Waveform Data,,Waveform Data,,\n" + rows("{t:e},{v:e},{t:e},0.0,"),
    ),
}


def isf(volts=VOLTS, order="MSB", **changes):
    settings = {
        **{"BYT_NR": 2, "ENCDG": "BINARY", "BN_FMT": "RI", "BYT_OR": order, "NR_PT": len(volts)},
        **{"WFID": '"Ch3, DC coupling; 50V/div"', "PT_FMT": "Y", "PT_OFF": 100},
        **{"XUNIT": '"s"', "XINCR": STEP, "XZERO": START + 100 * STEP},
        **{"YUNIT": '"V"', "YMULT": 0.0125, "YOFF": -400, "YZERO": 10, **changes},
    }
    codes = np.round((volts - 10) / 0.0125 - 400).astype(">i2" if order == "MSB" else "<i2")
    block = f"#{len(str(codes.nbytes))}{codes.nbytes}".encode() + codes.tobytes()
    if settings["ENCDG"] == "ASCII":
        block = ",".join(map(str, codes)).encode()
    preamble = ";".join(f"{name} {value}" for name, value in settings.items())
    return f":WFMPRE:{preamble};:CURVE ".encode() + block
