format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: notebooks/00_primer
  - caption: The paper
    chapters:
      - file: notebooks/01_local_mismatches
      - file: notebooks/02_frequency_mismatches
      - file: notebooks/03_bernoulli_maps
      - file: notebooks/04_optoelectronic_maps
      - file: notebooks/05_rossler_supplement
      - file: book/claims
  - caption: Beyond the paper
    chapters:
      - file: notebooks/06_assumptions
      - file: notebooks/07_designing_mismatches
      - file: notebooks/08_your_own_system
      - file: notebooks/09_other_oscillators
      - file: notebooks/10_phases_and_basins
      - file: book/closing
  - caption: Manual
    chapters:
      - file: book/notation
      - file: book/install
      - file: book/rerunning
      - file: book/inputs
      - file: book/models
      - file: book/methods
      - file: book/speed
      - file: book/long-runs
      - file: book/formats
      - file: book/api
      - file: book/bibliography
