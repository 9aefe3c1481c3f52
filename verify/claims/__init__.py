"""Every claim, in the order of the report."""

from . import paper, promises

CLAIMS = (*promises.CLAIMS, *paper.CLAIMS)
