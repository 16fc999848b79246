# For Cognite's synthetic SAP data dump (Apache-2.0), which is not part of this repository.
name: Valhall PH

classes:
  Tag:
    title: "{NAME}"
    subtitle: "{DESCRIPTION}"
    properties:
      CODE: { type: string, label: Tag number, readOnly: true }
      NAME: { type: string }
      DESCRIPTION: { type: string }
      AREA: { type: string }
      ACTIVE: { type: boolean }
      PURCHASE_ORDER: { type: string }
      INSTALLED: { type: date }
      UPDATED: { type: datetime }
      PARENT: { type: link, target: Tag }
  Order:
    work: { role: package }
    title: "{NAME}"
    subtitle: "{ORDER} · due {DUE}"
    properties:
      CODE: { type: string, readOnly: true }
      ORDER: { type: string, readOnly: true }
      NAME: { type: string }
      ROUTING: { type: string }
      DUE: { type: date }
      START: { type: datetime }
      ASSET: { type: link, target: Tag }
  Operation:
    work: { role: task, package: ORDER, value: ACTUAL_WORK }
    title: "{NUMBER} {NAME}"
    subtitle: "{DESCRIPTION}"
    properties:
      ORDER: { type: link, target: Order }
      NUMBER: { type: string }
      NAME: { type: string }
      DESCRIPTION: { type: string }
      PLANNED_WORK: { type: double, unit: h }
      ACTUAL_WORK: { type: double, unit: h }

views:
  Plant:
    roots: [Tag]
    children: [{ link: Tag.PARENT }, { link: Order.ASSET }, { link: Operation.ORDER }]

contexts:
  Field: { groups: [technicians] }
