"""What is studied: models, networks and their spectra, and mismatches."""
