classes:
  Tag:
    title: "{CODE} {NAME}"
    properties:
      CODE: { type: string, required: true, scan: true }
      NAME: { type: string }
      GRADE: { type: string, list: { a: Good, b: Worn } }
      PARENT: { type: link, target: Tag }
  Package:
    work: { role: package }
    properties:
      CODE: { type: string }
      CONFIRMED_BY: { type: integer }
      TAG: { type: link, target: Tag }
  Reading:
    work: { role: task }
    properties:
      PACKAGE: { type: link, target: Package }
      VALUE: { type: double, unit: bar }
      VALUE_AT: { type: string }
  Document: { classifications: [document] }
relations:
  Feeds: { from: Tag, to: Tag, properties: { FEEDER: { type: string } } }
contexts:
  Field: { groups: [technicians] }
