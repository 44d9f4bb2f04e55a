"""The ``nengo-gaze`` command."""

import os
import sys
from collections.abc import Sequence

from nengo_gaze.cli.arguments import parser
from nengo_gaze.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    try:
        arguments = parser().parse_args(argv)
        status: int = arguments.command(arguments)
        sys.stdout.flush()
    except BrokenPipeError:  # such as `nengo-gaze models | head -1`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, OSError) as error:
        print(f"nengo-gaze: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("nengo-gaze: interrupted", file=sys.stderr)
        return INTERRUPTED
    return status
