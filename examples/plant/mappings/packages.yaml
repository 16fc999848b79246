# yaml-language-server: $schema=../schemas/mapping.json
class: WorkPackage
key: { ORDER: Order }
properties: { NAME: Description, TYPE: Type, PRIORITY: Priority, DUE: Due, TRADE: Trade }
references:
  ASSET: { key: { CODE: Asset } }
