# yaml-language-server: $schema=../schemas/mapping.json
class: Location
subclass: { column: Level }
key: { CODE: Code }
properties: { NAME: Description }
references:
  PARENT: { key: { CODE: Parent } }
