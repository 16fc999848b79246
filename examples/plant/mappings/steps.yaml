# yaml-language-server: $schema=../schemas/mapping.json
class: Task
subclass: { column: Kind }
key:
  PACKAGE: { key: { ORDER: Order } }
  STEP: Step
properties: { NAME: Description, AFTER: After, GROUP: Group, ENOUGH: Enough, WEIGHT: Weight, CHOICES: Choices }
