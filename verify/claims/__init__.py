"""Every claim, in the order of the report."""

from . import paper, plane, promises, published

CLAIMS = (*promises.CLAIMS, *plane.CLAIMS, *paper.CLAIMS, *published.CLAIMS)
