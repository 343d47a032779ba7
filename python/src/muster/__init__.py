"""Find the smallest team of performers that can do all the tasks, and prove that none is smaller.

>>> import muster
>>> muster.solve({"Ann": {"api", "dns"}, "Bo": {"dns"}, "Cy": {"mail"}}).team
['Ann', 'Cy']
"""

from ._answers import Alternative, Changes, Curve, Point, Result, Sharing, Shortage
from ._client import Client, Job, JobStatus
from ._errors import ClusterError, Error, InputError, ReadingWarning, UnreachableError
from ._progress import Progress
from ._solve import curve, solve
from ._source import Assumption

__all__ = [
    "Alternative",
    "Assumption",
    "Changes",
    "Client",
    "ClusterError",
    "Curve",
    "Error",
    "InputError",
    "Job",
    "JobStatus",
    "Point",
    "Progress",
    "ReadingWarning",
    "Result",
    "Sharing",
    "Shortage",
    "UnreachableError",
    "curve",
    "solve",
]
