# conda env create -f environment.yml && conda activate hetsync
name: hetsync
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - click>=8.1
  - cmaes>=0.11
  - h5py>=3.11
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jupyter-book>=1.0.4,<2
  - jupyterlab>=4.2
  - lazy-loader>=0.4
  - matplotlib>=3.9
  - networkx>=3.4
  - numba>=0.61
  - numpy>=2.2
  - papermill>=2.6
  - pymatreader>=1.1
  - python-calamine>=0.4
  - pyyaml>=6
  - scipy>=1.15
  - sympy>=1.13
  - tqdm>=4.66
  - xlrd>=2
  - pip
  - pip:
      - sphinx-mathjax-offline
      - --editable .
