import sys

from trackproof.cli import main

sys.exit(main())
