name: Released plant
classes:
  Tag:
    title: "{CODE} {NAME}"
    children: [Tag, Package, Document]
    deletable: true
    properties:
      CODE: { type: string, required: true, scan: true }
      NAME: { type: string, multilingual: [de] }
      GRADE: { type: string, list: { a: Good, b: Worn } }
      INSTALLED: { type: date }
      PLACE: { type: geo }
      PARENT: { type: link, target: Tag }
  Panel: { extends: Tag, classifications: [exclusive] }
  Package:
    work: { role: package, confirm: true }
    properties:
      CODE: { type: string }
      PARENT: { type: link, target: Tag }
      SIGNATURE: { type: signature }
  Reading:
    work: { role: task, kind: measurement }
    properties:
      PACKAGE: { type: link, target: Package }
      VALUE: { type: double, unit: bar, warn: { max: 7 } }
  Document: { classifications: [document] }
relations:
  Feeds: { from: Panel, to: Tag, properties: { FEEDER: { type: string } } }
contexts:
  Field: { groups: [technicians] }
profiles:
  Rounds: { context: Field, mode: manual }
