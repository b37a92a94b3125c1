import sys

from csi_core.cli import main

sys.exit(main())
