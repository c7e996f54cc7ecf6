"""`python -m corrigenda`."""

import sys

from corrigenda.cli import main

if __name__ == "__main__":
    sys.exit(main())
