"""What every document gets from the base template and the typesetter."""

import importlib
import io

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from tests.reporting.support import TODAY, pages
from trackproof.errors import InputError
from trackproof.evidence.manifest import Manifest
from trackproof.reporting.pdf.document import check_printable, render_pdf, require_pango
from trackproof.reporting.pdf.issue import Issue
from trackproof.reporting.pdf.pictures import read_logo
from trackproof.reporting.pdf.stamp import render_stamp
from trackproof.workspace import Workspace

# Anatolian hieroglyphs, and their like: few computers have a font for all of these.
RARE = "\U00014400\U00011f04\U00016e40\U0001e4d0"


def document(folder, body, context=None, **files):
    (folder / "reports").mkdir()
    files["own.html.j2"] = '{% extends "base.html.j2" %}{% block body %}' + body + "{% endblock %}"
    for name, text in files.items():
        (folder / "reports" / name).write_text(text, encoding="utf-8")
    return render_pdf(
        "own.html.j2",
        context or {},
        title="Note",
        manifest=Manifest(kind="run", run_id="N-1", simulated=True),
        folder=folder,
        workspace=Workspace(folder),
        issue=Issue(TODAY),
    )


def test_a_workspace_style_wins_but_cannot_remove_the_marks(tmp_path):
    style = """@page { @top-center { content: none !important } }
        h1::after { content: " restyled" } .signature div { height: 1cm }"""
    rendered = document(tmp_path, '<p style="break-before: page">x</p>', **{"base.css": style})
    text = pages(rendered.pdf)
    assert "restyled" in text[0] and len(text) > 1
    assert all("SIMULATED · DRAFT" in page for page in text)


@pytest.mark.parametrize("where", ["../private.png", "{uri}", "absent.png"])
def test_a_template_loads_only_the_reports_folder(tmp_path, where):
    (private := tmp_path / "private.png").write_bytes(b"private")
    with pytest.raises(InputError, match="may not load"):
        document(tmp_path, f'<img src="{where.format(uri=private.as_uri())}">')


def test_a_mistake_in_a_template_is_given_with_its_line(tmp_path):
    with pytest.raises(InputError, match=r"own\.html\.j2, line 3: .*'misspelt' is undefined"):
        document(tmp_path, "\n\n{{ misspelt }}")


def test_text_that_no_font_has_is_refused_before_a_run_and_in_a_report(tmp_path):
    check_printable("Müller Ωμέγα Привет שלום مرحبا ≤ 5 µs \x07 \ue000")
    with pytest.raises(InputError, match=r"e\.yaml, line 2: no font .*U\+1[0-9A-F]{4}"):
        check_printable(f"model: x\nsupplier: {RARE}\n", file="e.yaml")
    with pytest.raises(InputError, match="no font"):
        document(tmp_path, "{{ name }}", {"name": RARE})


def test_without_pango_the_cure_is_one_command(monkeypatch, capsys):
    def fail(name):
        print("a banner")
        raise OSError("cannot load library 'libpango-1.0-0'")

    monkeypatch.setattr(importlib, "import_module", fail)
    with pytest.raises(InputError, match=r"(install|-S|add) .*pango"):
        require_pango()
    assert capsys.readouterr().out == ""


def test_a_sixteen_bit_logo_keeps_its_greys(tmp_path):
    greys = np.array([[0x3000, 0xFFFF, 0x1234]], dtype=np.uint16)
    Image.fromarray(greys).save(logo := tmp_path / "logo.png", transparency=0x1234)
    assert np.asarray(Image.open(io.BytesIO(read_logo(logo))))[0, :, 0].tolist() == [48, 255, 255]


def test_a_logo_that_is_no_picture_is_refused(tmp_path):
    (logo := tmp_path / "logo.png").write_text("<svg/>", encoding="utf-8")
    with pytest.raises(InputError, match="PNG or JPEG"):
        read_logo(logo)


def test_a_stamp_holds_all_its_words_on_one_page_of_its_size():
    pdf = render_stamp("Approved", ["<b>Long name</b> " * 20, "the end"], 200, 50)
    [page], [text] = PdfReader(io.BytesIO(pdf)).pages, pages(pdf)
    assert [round(each) for each in page.mediabox] == [0, 0, 200, 50]
    assert text.count("<b>Long") == 20 and text.endswith("the end")
