import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const MODEL = `
classes:
  Asset:
    title: "{CODE}"
    properties:
      CODE: { type: string }
      PRESSURE: { type: string }
      LEVEL: { type: string }
      NOTE: { type: string }
      RESULT: { type: string }
`;

/** Each change of a RESULT is booked by a local step, and then posted to the ERP, in its asset's order. */
const INTERFACES = `
destinations:
  erp: { url: "\${ERP_URL}", concurrency: 48 }
restartGroups:
  outage:
    messages: [{ class: HTTP, number: "5++" }, { class: HTTP, number: "000" }, { class: HUB, number: "002" }]
    maxRuns: 100000
    wait: 500ms
interfaces:
  results:
    trigger: { class: Asset, on: changed, properties: [RESULT] }
    index: { asset: object.values.CODE }
    queue: { key: "ASSET_{asset}" }
    destination: erp
    autoRestart: outage
    steps:
      - handler: book
      - http: { url: /results, reference: document }
        timeout: TIMEOUT
`;

const CONFIG = `
export default {
  firstUsers: [],
  handlers: {
    book: async ({ payload, sql }) => void (await sql\`insert into bookings values (\${payload.object.values.RESULT})\`),
  },
};
`;

export const READINGS = ["PRESSURE", "LEVEL", "NOTE"];
export const SHARED_ASSETS = ["S0", "S1", "S2", "S3", "S4"];
export const ownAsset = (device) => `A${device}`;

/** A project folder with an asset for each device, and a few that all of them work on. */
export function writePlant({ devices, timeout }) {
  const folder = mkdtempSync(join(tmpdir(), "walkdown-soak-"));
  const codes = [...SHARED_ASSETS, ...Array.from({ length: devices }, (_, device) => ownAsset(device))];
  const files = {
    "model.yaml": MODEL,
    "interfaces.yaml": INTERFACES.replace("TIMEOUT", `${timeout}s`),
    "walkdown.config.ts": CONFIG,
    "assets.csv": ["code", ...codes].join("\n"),
    "assets.yaml": "class: Asset\nkey: { CODE: code }\n",
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}
