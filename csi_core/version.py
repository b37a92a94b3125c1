"""The product's version, and the mark by which its saved files are known."""

import re

VERSION = "0.4.0"
SAVED_FORMAT = "csi-comparison"


def is_saved_comparison(content: bytes) -> bool:
    return re.search(rf'"format":\s*"{SAVED_FORMAT}"'.encode(), content[:200]) is not None
