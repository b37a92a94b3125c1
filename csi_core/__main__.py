from csi_core.cli import run

run()
