"""Every claim, in the order of the report."""

from . import paper, promises, published

CLAIMS = (*promises.CLAIMS, *paper.CLAIMS, *published.CLAIMS)
