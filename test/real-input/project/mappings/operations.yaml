class: Operation
key:
  ORDER: { key: { CODE: maintenanceOrder_externalId } }
  NUMBER: operation
properties:
  NAME: name
  DESCRIPTION: description
  PLANNED_WORK: plannedWork
  ACTUAL_WORK: { column: actualWork, onlyNew: true, empty: ["0"] }
