class: Code
key: { KEY: primary_code }
repeats: true
properties: { NAME: primary_code_description }
references:
  CATEGORY: { key: { NAME: category } }
