/** A model with one property of each kind. */
export const KINDS = `
classes:
  Unit:
    title: "{NAME}"
    properties:
      CODE: { type: string, length: { min: 2, max: 6 } }
      NAME: { type: string, multilingual: [de] }
      PRESSURE: { type: double, unit: bar, range: minNormMax }
      SPAN: { type: integer, range: minMax }
      LEVEL: { type: double, unit: m, limits: { min: 0, max: 10.50 }, warn: { max: 8 } }
      CURRENT: { type: double, unit: A, indexed: [L1, L2, L3] }
      TORQUE: { type: integer, validated: true }
      PERMIT: { type: boolean, reauthenticate: true }
      SIGNED: { type: signature }
      POSITION: { type: geo }
      CURVE: { type: chart }
      SHEET: { type: file }
      SETTINGS: { type: xml }
      DUMP: { type: bytes }
      FLUID: { type: string, default: Water }
      STATE: { type: string, initial: New, required: true }
      FLOW: { type: live, source: scada, unit: m³/h }
contexts:
  Field: { groups: [technicians] }
translations:
  de: { Pressure: Druck, Level: Füllstand }
`;

export const CURVE = JSON.stringify({
  title: "Pump curve",
  x: { label: "Flow", interval: 50 },
  y: { label: "Head", min: 0, decimals: 1 },
  series: [
    {
      name: "As tested",
      points: [
        [0, 42],
        [100, 38],
        [200, 27],
      ],
    },
  ],
  thresholds: [{ label: "Duty", value: 35 }],
});
