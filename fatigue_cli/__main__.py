import sys

from fatigue_cli.commands.main import main

sys.exit(main())
