export const MODEL = `
classes:
  Tag:
    title: "{CODE}"
    children: [Tag, Sheet]
    deletable: true
    properties:
      CODE: { type: string }
      NOTE: { type: string }
      COST: { type: integer }
      PARENT: { type: link, target: Tag }
  Sheet:
    classifications: [document]
    properties:
      CODE: { type: string }
      SIGNED: { type: signature }
  Spot:
    classifications: [hotspot]
    properties:
      CODE: { type: string }
views:
  Plant: { roots: [Tag], children: [{ link: Tag.PARENT }] }
contexts:
  Field: { groups: [technicians], views: [Plant] }
rights:
  - { class: Tag, properties: [COST], right: none }
  - { class: Tag, where: { CODE: vault }, right: none }
`;

export const BOX = { LEFT: 10, TOP: 20, WIDTH: 10, HEIGHT: 10 };

export const OBJECTS = {
  hall: ["Tag", {}],
  pump: ["Tag", { PARENT: "hall", COST: 4711 }],
  valve: ["Tag", { PARENT: "hall" }],
  vault: ["Tag", {}],
  plan: ["Sheet", { NAME: "Plan", OWNER: "hall" }],
  form: ["Sheet", { NAME: "Form", OWNER: "pump" }],
  secret: ["Sheet", { NAME: "Secret", OWNER: "vault" }],
  onPlan: ["Spot", { ...BOX, DOCUMENT: "plan", TARGET: "pump" }],
  note: ["Spot", { ...BOX, DOCUMENT: "form", TARGET: "pump", KIND: "input", PROPERTY: "NOTE" }],
  sign: ["Spot", { ...BOX, TOP: 80, DOCUMENT: "form", TARGET: "form", KIND: "signature", PROPERTY: "SIGNED" }],
  onSecret: ["Spot", { ...BOX, DOCUMENT: "secret", TARGET: "pump" }],
};
