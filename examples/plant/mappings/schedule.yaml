# yaml-language-server: $schema=../schemas/mapping.json
class: WorkPackage
key: { ORDER: Order }
properties:
  NAME: Description
  TYPE: Type
  ASSIGNED_TO: Assigned to
  START: Start
  END: End
  WEIGHT: Weight
  STATUS: { column: Status, onlyNew: true }
references:
  ASSET: { key: { CODE: Asset } }
  PART_OF: { key: { ORDER: Part of } }
