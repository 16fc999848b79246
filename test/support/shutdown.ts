const CLASSES = `
name: Works
classifications:
  Costed: { properties: { COST: { type: double } } }
classes:
  Tag:
    title: "{CODE}"
    subtitle: "{NAME}"
    classifications: [Costed]
    children: [Tag, Photo, Fault, Package]
    deletable: true
    properties:
      CODE: { type: string, required: true, scan: true }
      NAME: { type: string }
      NOTE: { type: string }
      SECRET: { type: string, scan: true }
      PARENT: { type: link, target: Tag }
  Panel: { extends: Tag, classifications: [exclusive] }
  Cause: { properties: { CODE: { type: string } } }
  Photo: { classifications: [document], properties: { CODE: { type: string } } }
  Fault:
    classifications: [faultReport]
    properties:
      CODE: { type: string, label: What is wrong }
      TAG: { type: link, target: Tag }
  Package:
    classifications: [project]
    work: { role: package, confirm: true, parent: PARENT, assignee: CREW, due: END, weight: WEIGHT }
    properties:
      CODE: { type: string }
      CREW: { type: string }
      NOTE: { type: string }
      WEIGHT: { type: double }
      TAG: { type: link, target: Tag }
      PARENT: { type: link, target: Package }
      SIGNATURE: { type: signature }
  Task:
    abstract: true
    sort: [CODE]
    work: { role: task, weight: WEIGHT, after: AFTER, group: GROUP, groupLimit: ENOUGH }
    properties:
      CODE: { type: string }
      NOTE: { type: string }
      PACKAGE: { type: link, target: Package }
      WEIGHT: { type: double }
      AFTER: { type: string }
      GROUP: { type: string }
      ENOUGH: { type: integer }
  Check: { extends: Task, work: { kind: check }, properties: { VALUE: { type: boolean } } }
  Inspection: { extends: Task, work: { kind: inspection }, properties: { VALUE: { type: boolean } } }
  Progress: { extends: Task, work: { kind: progress }, properties: { VALUE: { type: integer } } }
  Pick:
    extends: Task
    work: { kind: pick, problem: [Cracked] }
    properties: { VALUE: { type: string, options: CHOICES }, CHOICES: { type: string } }
  Reading:
    extends: Task
    work: { kind: measurement, point: POINT }
    properties:
      VALUE: { type: double, unit: bar, limits: { min: 0, max: 40 }, warn: { max: "{HIGH}" } }
      HIGH: { type: double }
      POINT: { type: string }
relations:
  Feeds: { from: Tag, to: Tag, deletable: true, properties: { CODE: { type: string, label: Feeder } } }
views:
  Plant:
    roots: [Tag]
    children: &items
      - link: Tag.PARENT
      - relation: Feeds
      - link: Package.TAG
      - link: Fault.TAG
  North: { roots: [{ class: Tag, where: { CODE: north } }], children: *items }
  Mine: { roots: [{ class: Package, where: { CREW: [$user, $groups] } }], children: [{ link: Package.TAG, reverse: true }] }
`;

/** A model with every kind of task, documents and fault reports. `publishing` is its contexts and rights. */
export const shutdownModel = (publishing = "contexts: { Field: { groups: [technicians] } }") =>
  `${CLASSES}${publishing}\n`;

export const WORKS = {
  site: ["Tag"],
  north: ["Tag", { PARENT: "site" }],
  south: ["Tag", { PARENT: "site" }],
  pump: ["Tag", { PARENT: "north", NAME: "Feed pump", SECRET: "combination-4711", COST: 98765 }],
  seal: ["Tag", { PARENT: "pump" }],
  fan: ["Tag", { PARENT: "south" }],
  blade: ["Tag", { PARENT: "fan" }],
  panel: ["Panel", { PARENT: "south" }],
  wear: ["Cause"],
  order: ["Package", { TAG: "pump", CREW: "Ann" }],
  check: ["Check", { PACKAGE: "order" }],
  reading: ["Reading", { PACKAGE: "order", HIGH: 7 }],
  other: ["Package", { TAG: "fan", CREW: "bob" }],
  look: ["Inspection", { PACKAGE: "other" }],
};

export const idsOn = (device) =>
  device.graph
    .all()
    .map(({ id }) => id)
    .sort();

/** An import's edit of one of the objects above. */
export const change = (id, values) => [{ id, class: WORKS[id][0], values }];
