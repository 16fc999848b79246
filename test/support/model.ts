import { ObjectGraph } from "../../src/content/graph.ts";
import { compileModel } from "../../src/model/compile.ts";
import { Model } from "../../src/model/model.ts";

export const MODEL = `
classes:
  Tag:
    title: "{CODE} {NAME}"
    properties:
      CODE: { type: string, required: true }
      NAME: { type: string }
      NOTE: { type: string }
      COUNT: { type: integer }
      FLOW: { type: double, unit: m³/h }
      ACTIVE: { type: boolean }
      INSTALLED: { type: date }
      SEEN: { type: datetime }
      GRADE: { type: string, list: { a: Good, b: Worn } }
      ERP_ID: { type: string, readOnly: true }
      PARENT: { type: link, target: Tag }
  Pump:
    extends: Tag
    properties:
      HEAD: { type: double }
  Package:
    work: { role: package }
    properties:
      CODE: { type: string }
      TAG: { type: link, target: Tag }
  Task:
    abstract: true
    work: { role: task }
    sort: [CODE]
    properties:
      CODE: { type: string }
      PACKAGE: { type: link, target: Package }
  Check: { extends: Task, properties: { VALUE: { type: boolean } } }
  Reading: { extends: Task, properties: { VALUE: { type: double, unit: bar } } }
  Note: { extends: Task, work: { role: information }, properties: { VALUE: { type: string } } }
contexts:
  Field: { groups: [technicians] }
`;

export const modelOf = (text = MODEL) => new Model(compileModel("model.yaml", text));

/** Objects from `{id: [class, values]}`. CODE is the id unless given. */
export function objectsOf(table) {
  return Object.entries(table).map(([id, [className, values]]) => ({
    id,
    class: className,
    values: { CODE: id, ...values },
    change: 1,
  }));
}

export const graphOf = (table, text = MODEL) => new ObjectGraph(modelOf(text), objectsOf(table));

export const PLANT = {
  site: ["Tag", { NAME: "Site" }],
  pump: ["Pump", { NAME: "Feed pump", PARENT: "site" }],
  order: ["Package", { TAG: "pump" }],
  check: ["Check", { PACKAGE: "order" }],
  reading: ["Reading", { PACKAGE: "order" }],
  note: ["Note", { PACKAGE: "order" }],
};
