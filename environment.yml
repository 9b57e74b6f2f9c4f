name: kcolorlab
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - cloudpickle>=3.0
  - chardet>=7.4
  - filelock>=3.15
  - highspy>=1.10
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib-base>=3.10
  - networkx>=3.3
  - numba>=0.62
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - pillow>=10
  - platformdirs>=4
  - pooch>=1.8
  - psutil>=5.9
  - pygraphviz>=2.0
  - scipy>=1.13
  - shapely>=2.0
  - tqdm>=4.66
  - pip
  - pip:
      - --editable .
