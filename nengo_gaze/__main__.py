import sys

from nengo_gaze.cli import main

if __name__ == "__main__":
    sys.exit(main())
