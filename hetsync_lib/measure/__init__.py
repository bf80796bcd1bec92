"""The nonlinear network, measured: sweeps, trajectories, edges and exponents. No linear theory is used here."""
