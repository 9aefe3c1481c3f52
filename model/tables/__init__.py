"""Users' tables, as people save them: a measured profile and a flux record. See docs/tables.md."""
