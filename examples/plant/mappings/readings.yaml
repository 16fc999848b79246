# yaml-language-server: $schema=../schemas/mapping.json
class: Reading
key:
  PACKAGE: { key: { ORDER: Order } }
  STEP: Step
properties: { NAME: Description, UNIT: Unit, POINT: Point, VALUE: Reading, VALUE_BY: By, VALUE_AT: At }
