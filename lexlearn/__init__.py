"""lexlearn finds the words that a speech recognizer keeps missing, and teaches them to it.

The names in `__all__` are the whole public Python API. Everything else may change in any release;
scripts should use the command line or the HTTP API.
"""

from lexlearn.errors import LexlearnError
from lexlearn.publish.follower import ReleaseFollower

__version__ = "1.0.0"
__all__ = ["LexlearnError", "ReleaseFollower", "__version__"]
