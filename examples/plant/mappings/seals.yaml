# yaml-language-server: $schema=../schemas/mapping.json
# The workshop's own list. Few assets have these values, so they are traits, and need no place in the model.
class: Pump
key: { CODE: Tag }
traits:
  Shaft seal: Shaft seal
  Hours between greasing: { column: Regrease every h, type: integer }
  Last aligned: { column: Last aligned, type: date }
