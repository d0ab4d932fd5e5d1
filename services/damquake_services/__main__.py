"""python -m damquake_services is the damquake command."""

from damquake_services.cli.main import main

main()
