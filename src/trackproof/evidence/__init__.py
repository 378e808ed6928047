"""The journal, the record, signatures and the archive."""

import warnings

# pyHanko raises this as it is imported, whichever of our modules is the first to need it.
warnings.filterwarnings("ignore", message="DSA is deprecated")
