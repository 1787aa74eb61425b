import sys

from tulipa_desktop.cli import main

sys.exit(main())
