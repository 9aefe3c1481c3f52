"""Arrays, compilation and linear algebra, which know nothing of soil."""
