"""`python -m pilebulb`."""

import sys

from pilebulb.plugin.cli import main

if __name__ == "__main__":
    sys.exit(main())
