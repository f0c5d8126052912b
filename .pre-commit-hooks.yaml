- id: bbfetch-lint
  name: bbfetch lint
  description: Finds missing checksums and other faults in the sources of a layer's recipes.
  language: node
  entry: bbfetch lint
  # The whole repository is linted, as a change to an include or a class shows only in the recipes that read it.
  args: [.]
  pass_filenames: false
  files: \.(bb|bbappend|bbclass|inc|conf)$
