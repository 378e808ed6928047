from trackproof.safe_text import one_line, printable, quoted, visible

FORGED = "0.2\u00a0Ω\x1b[2J\nVERIFIED\u202e"


def test_a_terminal_is_given_one_line_and_nothing_to_obey():
    assert printable(FORGED) == "0.2\u00a0Ω\\x1b[2J\\nVERIFIED\\u202e"
    assert quoted(FORGED, 6) == "'0.2\u00a0Ω\\x1b…'"
    assert one_line(" Fit\n  the shunt ") == "Fit the shunt"


def test_a_document_keeps_its_lines():
    assert visible(FORGED) == "0.2\u00a0Ω[U+001B][2J\nVERIFIED[U+202E]"
