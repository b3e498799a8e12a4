"""The command line, as `python -m cbqoa` and as `cbqoa-compile`."""

import sys

from . import _native


def main() -> int:
    """Runs the command that `sys.argv` names, and returns its exit status."""
    return _native.main(["cbqoa-compile", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
