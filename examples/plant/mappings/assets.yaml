# yaml-language-server: $schema=../schemas/mapping.json
class: Asset
subclass: { column: Type }
key: { CODE: Tag }
properties:
  NAME: Description
  EQUIPMENT: Equipment no
  CRITICALITY: Criticality
  MANUFACTURER: Manufacturer
  SERIAL: Serial no
  INSTALLED: Installed
  IN_SERVICE: { column: In service, onlyNew: true }
  FLOW: Flow m3/h
  HEAD: Head m
  POWER: Power kW
  SPEED: Speed rpm
  DN: DN
  RANGE_LOW: Range low
  RANGE_HIGH: Range high
  RANGE_UNIT: Range unit
  VOLUME: Volume m3
  VOLTAGE: Voltage V
references:
  PARENT: { key: { CODE: Installed at } }
