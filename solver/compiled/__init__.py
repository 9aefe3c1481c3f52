"""All that Numba sees. Only a change to the code in this folder costs a compilation."""
