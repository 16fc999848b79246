# yaml-language-server: $schema=../schemas/mapping.json
class: Task
subclass: { column: Kind }
# Step numbers repeat from order to order, so the key needs both.
key:
  PACKAGE: { key: { ORDER: Order } }
  STEP: Step
properties: { NAME: Description, INSTRUCTION: Instruction, UNIT: Unit }
