"""Checks a table that a test has typed."""

from tests.subjects.support import Run


def check_table(folder, plan, design, braking=None):
    (folder / "design.csv").write_text(design, encoding="utf-8")
    arguments = ["--design", folder / "design.csv"]
    if braking:
        (folder / "braking.csv").write_text(braking, encoding="utf-8")
        arguments += ["--braking", folder / "braking.csv"]
    return Run(folder, plan, *arguments)
