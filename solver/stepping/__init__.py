"""Steps on the water content, and the march through the output times. They know no geometry."""
