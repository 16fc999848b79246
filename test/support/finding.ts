/** A model with all that finding and reusing needs. `more` is added at its top level. */
export const findingModel = (more = "contexts: { Field: { groups: [technicians] } }") => `
name: Works
classes:
  Area:
    title: "{CODE}"
    children: [Tag]
    properties:
      CODE: { type: string }
      NEEDS: { type: string }
      PARENT: { type: link, target: Area }
    filters:
      Tags:
        inputs:
          Text: { properties: [NAME, CODE] }
          COLOUR:
          INSTALLED:
          ACTIVE:
          MAKER: { as: choice }
      Pumps: { when: Item.IsA("Pump"), inputs: { PRESSURE: { as: range } } }
      Filled: { of: properties, when: Item.Value != null }
  Tag:
    title: "{CODE}"
    subtitle: "{NAME}"
    children: [Tag, Photo, Package, Fault]
    properties:
      CODE: { type: string, required: true }
      NAME: { type: string }
      LAYER: { type: integer, label: Layer ID }
      PRESSURE: { type: double, unit: bar }
      HEAT: { type: double, label: Temperature }
      ACTIVE: { type: boolean }
      INSTALLED: { type: date }
      SEEN: { type: datetime }
      COLOUR: { type: integer, list: { "-16711936": green, "-65536": red } }
      SERIAL: { type: string, scan: true }
      SECRET: { type: string }
      TOKEN: { type: string, hidden: true }
      ZONE: { type: string }
      MAKER: { type: link, target: Maker }
      SPARE: { type: link, target: Tag }
      AREA: { type: link, target: Area }
      PARENT: { type: link, target: Tag }
  Pump:
    extends: Tag
    properties:
      FLOW: { type: double }
      CURRENT: { type: double, indexed: 3 }
  Maker: { properties: { CODE: { type: string } } }
  Photo: { classifications: [document] }
  Fault: { classifications: [faultReport], properties: { CODE: { type: string }, TAG: { type: link, target: Tag } } }
  Package:
    classifications: [templatable]
    work: { role: package, confirm: true, parent: PART_OF }
    properties:
      CODE: { type: string, readOnly: true }
      ZONE: { type: string }
      HOURS: { type: double, copy: false }
      RATIO: { type: double, limits: { max: 100 } }
      TAG: { type: link, target: Tag, readOnly: true }
      PART_OF: { type: link, target: Package }
      SIGNATURE: { type: signature }
  Task:
    abstract: true
    sort: [CODE]
    work: { role: task, after: AFTER }
    properties:
      CODE: { type: string, readOnly: true }
      AFTER: { type: string, readOnly: true }
      PACKAGE: { type: link, target: Package, required: true, readOnly: true }
  Check: { extends: Task, work: { kind: check }, properties: { VALUE: { type: boolean } } }
  Reading: { extends: Task, work: { kind: measurement }, properties: { VALUE: { type: double } } }
  Setting: { extends: Reading, properties: { VALUE: { type: double, copy: true } } }
  Calculation: { extends: Task, work: { kind: calculation } }
  Switch: { extends: Task, work: { kind: switch } }
  End: { extends: Task, work: { kind: switchEnd } }
relations:
  Feeds: { from: Tag, to: Tag, properties: { CODE: { type: string } } }
views:
  Plant:
    roots: [Area]
    children:
      - link: Area.PARENT
      - link: Tag.AREA
      - link: Tag.PARENT
      - relation: Feeds
      - link: Package.TAG
      - link: Fault.TAG
queries:
  Tags: { class: Tag, search: [NAME, LAYER, PRESSURE, ACTIVE, INSTALLED, SEEN, COLOUR, MAKER] }
  Running: { class: Tag, where: { ACTIVE: true }, when: PRESSURE > 1 }
  Jobs: { class: Package, templates: true, search: [ZONE] }
${more}
`;

export const STOCK = {
  north: ["Area"],
  acme: ["Maker", { CODE: "Åkesson & Söhne" }],
  p1: [
    "Pump",
    {
      CODE: "PU112 PD112",
      NAME: "Pump inspection",
      AREA: "north",
      PRESSURE: 32.8,
      LAYER: 7,
      INSTALLED: "2015-05-27",
      COLOUR: -16711936,
      ACTIVE: true,
      MAKER: "acme",
      ZONE: "wet",
    },
  ],
  p2: [
    "Pump",
    {
      CODE: "PU113",
      NAME: "Inspection of the pump",
      AREA: "north",
      PRESSURE: 20,
      HEAT: 32.8,
      LAYER: 2,
      INSTALLED: "2015-05-28",
      COLOUR: -65536,
      ACTIVE: false,
      SECRET: "walrus",
    },
  ],
  valve: [
    "Tag",
    {
      CODE: "V-9",
      NAME: "Größe Überlauf",
      AREA: "north",
      PRESSURE: 25,
      SEEN: "2017-11-08T23:30:00.000Z",
      SPARE: "p2",
      TOKEN: "heron",
      ZONE: "dry",
    },
  ],
};
