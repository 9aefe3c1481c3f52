"""The double integral in a plane, in polar coordinates about the point."""
