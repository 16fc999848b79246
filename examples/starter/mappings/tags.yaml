# yaml-language-server: $schema=../schemas/mapping.json
# Property on the left, column on the right: walkdown import tags.csv --mapping tags
class: Tag
key: { CODE: Tag }
properties: { NAME: Description }
references:
  PARENT: { class: Tag, key: { CODE: Parent } }
