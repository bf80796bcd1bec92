"""``python -m hetsync_lib.companion.cli`` is the ``hetsync`` command."""

from . import main

main(prog_name="hetsync")
