class: Order
key: { CODE: key }
timeZone: Europe/Oslo
properties:
  ORDER: order
  NAME: name
  ROUTING: routingNo
  DUE: dueDate
  START: scheduledStartDateTime
  # The field owns the status from then on, so a later import does not reopen a finished order.
  STATUS: { column: systemStatusCode, values: { CLSD: 1, "*": 0 }, onlyNew: true }
references:
  ASSET: { key: { CODE: mainAsset_externalId } }
