# yaml-language-server: $schema=../schemas/mapping.json
class: Task
subclass: { column: Kind }
key:
  PACKAGE: { key: { ORDER: Template } }
  STEP: Step
properties:
  NAME: Description
  AFTER: After
  UNIT: Unit
  EXPRESSION: Expression
  RESULT_TO: Result to
  BRANCH_TRUE: If yes
  BRANCH_FALSE: If no
