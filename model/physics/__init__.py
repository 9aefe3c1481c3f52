"""The parameters of soils, kernels and boundary conditions. They hold no arithmetic."""
