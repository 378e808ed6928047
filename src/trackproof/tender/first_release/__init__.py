"""Reads the runs and returnables of release 0.1.0, which say less of themselves than later ones."""

from functools import cache
from pathlib import Path

from trackproof.inputs.yaml.reader import read_yaml
from trackproof.subjects.catalogue import Catalogue


@cache
def catalogue() -> Catalogue:
    """SPS 20 with the wording and the default figures that release 0.1.0 had."""
    return read_yaml(Path(__file__).with_name("sps20.yaml"), Catalogue)
