"""Projects of HYDRUS-1D, as cases. docs/hydrus.md says what is taken and what is refused."""
