template:
  bootstrap: 5

reference:
  - title: From files to a validated model
    contents:
      - ferrospec-package
      - has_concept("one-call functions")
  - title: Read and write spectra
    contents:
      - has_concept("file functions")
  - title: Process MALDI-TOF spectra
    contents:
      - has_concept("MALDI-TOF functions")
  - title: Select features, train and predict
    contents:
      - has_concept("feature selectors")
      - has_concept("balancing functions")
      - has_concept("classifiers")
  - title: Find the bioactive peptide in a library of fractions
    contents:
      - has_concept("peptide functions")
  - title: Work with irregular spectra in data frames
    contents:
      - has_concept("data frame functions")
  - title: Diagnose from infrared spectra
    contents:
      - has_concept("infrared functions")
  - title: Find the features of LC-MS runs
    contents:
      - has_concept("LC-MS functions")

articles:
  - title: Walkthroughs
    navbar: ~
    contents: [classifier, regression, reading, maldi, selectors, peptides, gridded, ftir, lcms]
  - title: Background
    contents: [migration, performance, architecture]
