"""The paper's statements, as printed and under the readings of docs/model.md."""

CLAIMS = ()
