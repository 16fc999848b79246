# yaml-language-server: $schema=../schemas/mapping.json
class: Cause
key: { NAME: Cause }
references:
  KIND: { key: { NAME: Kind } }
