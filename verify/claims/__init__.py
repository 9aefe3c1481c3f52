"""Every claim, by subject, in the order of the report."""

from . import accuracy, conditions, inputs, invariants, operator, paper, plane, published, time, weather

_SUBJECTS = (operator, accuracy, time, invariants, conditions, weather, inputs, plane, paper, published)
CLAIMS = tuple(claim for subject in _SUBJECTS for claim in subject.CLAIMS)
