class: Detail
key: { KEY: secondary_code }
properties: { NAME: secondary_code_description }
references:
  CODE: { key: { KEY: primary_code, NAME: primary_code_description } }
