"""The methods in space: grids, weights, the discrete operator, and values between the nodes."""
