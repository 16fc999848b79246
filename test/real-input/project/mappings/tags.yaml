class: Tag
key: { CODE: key }
properties:
  NAME: name
  DESCRIPTION: description
  AREA: area
  ACTIVE: { column: avejaTagStatus, values: { Active: true, Inactive: false } }
  PURCHASE_ORDER: purchaseOrderNo
  INSTALLED: dateInstalled
  UPDATED: updatedDate
references:
  PARENT: { class: Tag, key: { CODE: parentTag } }
