"""The promises of this solver."""

CLAIMS = ()
