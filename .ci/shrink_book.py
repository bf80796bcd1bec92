"""Lay out the installed book in the working folder, and make it cheap to build.

One chapter keeps its code, on a small grid, and so draws figures and an explorer with the installed
library. The other notebooks keep only their prose, so that every page and link is still built.
"""

import nbformat
from hetsync_lib.cli import sources

COMPUTED = "03_bernoulli_maps"

root = sources.lay_out(sources.EVERYTHING)
for path in [*root.glob("notebooks/*.ipynb"), *root.glob("book/*.ipynb")]:
    notebook = nbformat.read(path, as_version=4)
    if path.stem == COMPUTED:
        [parameters] = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", [])]
        parameters.source += "\nresolution = 12"
    else:
        notebook.cells = [cell for cell in notebook.cells if cell.cell_type != "code"]
    nbformat.write(notebook, path)
