class: Code
# The file uses OP004 for two different failures.
key: { KEY: primary_code, NAME: primary_code_description }
repeats: true
references:
  CATEGORY: { key: { NAME: category } }
