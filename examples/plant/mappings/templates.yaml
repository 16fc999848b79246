# yaml-language-server: $schema=../schemas/mapping.json
class: WorkPackage
key: { ORDER: Template }
properties:
  NAME: Description
  TYPE: Type
  TRADE: Trade
  CRITICALITY: For criticality
  ASSIGNED_TO: Assigned to
  IS_TEMPLATE: { value: true }
