"""python -m matoptim"""

import sys

from .porter.command import main

if __name__ == "__main__":
    sys.exit(main())
