"""Keys, certificates and PAdES signatures."""

import logging

# pyHanko logs a traceback for each thing that it rejects. We say the same in plain words.
for _library in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).addHandler(logging.NullHandler())
