# yaml-language-server: $schema=../schemas/mapping.json
class: Pump
key: { CODE: Tag }
properties:
  NAME_DE: German
  POSITION: Position
  DISCHARGE_MIN: Least
  DISCHARGE: Duty
  DISCHARGE_MAX: Most
  COST: Cost
  PRESSURE_NOW: Data point
  CURVE: Curve
  DRIVE_SETTINGS: Drive settings
