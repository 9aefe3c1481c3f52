"""Every claim, in the order of the report."""

from . import paper, promises, published

CLAIMS = (*promises.CLAIMS, *published.PROMISES, *paper.CLAIMS, *published.CLAIMS)
