"""The same theory with nothing frozen: deviations are carried along the true orbit."""
