"""What every room uses: checks, files, ranges of the coupling, and the scans and finders of their edges."""
