export const MODEL = `
classes:
  Tag:
    title: "{CODE} {NAME}"
    subtitle: "{MAKER} {MODEL}"
    properties:
      CODE: { type: string }
      NAME: { type: string }
      MAKER: { type: string }
      MODEL: { type: string }
      SERIAL: { type: string }
      ROOM: { type: string }
      NOTE: { type: string }
      STATE: { type: integer, list: { 1: Running, 2: Standby, 3: Isolated } }
      FLOW: { type: double, unit: m³/h }
      PRESSURE: { type: double, unit: bar }
      SPEED: { type: integer, unit: rpm }
      CRITICAL: { type: boolean }
      INSTALLED: { type: date }
      SEEN: { type: datetime }
      PARENT: { type: link, target: Tag }`;

const KINDS = ["pump", "valve", "motor", "sensor", "fan", "filter", "mixer", "heater"];
const DUTIES = ["Feed", "Cooling", "Sludge", "Dosing", "Wash", "Return", "Rückspül"];
const MAKERS = ["Brenner Process", "Norrland Drives", "Meridian Instruments", "Åkesson", "Tern Valves"];

/** A tenth of the objects hang under the first one, in no order. */
export function objectsOf(size) {
  let seed = 1;
  const random = () => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed / 2_147_483_647;
  };
  const below = (most) => Math.floor(random() * most);
  const pick = (choices) => choices[below(choices.length)];
  const idOf = (index) => `0192f3a4-5b6c-7d8e-9fa0-${index.toString(16).padStart(12, "0")}`;
  return Array.from({ length: size }, (_, index) => ({
    id: idOf(index),
    class: "Tag",
    change: index + 1,
    values: {
      CODE: `${10 + below(80)}-${pick([..."PVMT"])}-${below(100_000)}`,
      NAME: `${pick(DUTIES)} ${pick(KINDS)} ${1 + below(40)}`,
      MAKER: pick(MAKERS),
      MODEL: `${pick(["AX", "KR", "TL"])} ${below(900)}`,
      SERIAL: `S${below(1e9)}`,
      ROOM: `Hall ${below(30)}, level ${below(5)}`,
      NOTE: pick(["Checked", "Label is missing", "Hard to reach", "Paint is worn"]),
      STATE: 1 + below(3),
      FLOW: below(10_000) / 10,
      PRESSURE: below(400) / 10,
      SPEED: 500 + below(2500),
      CRITICAL: random() < 0.2,
      INSTALLED: new Date(Date.UTC(1995, 0, below(11_000))).toISOString().slice(0, 10),
      SEEN: new Date(Date.UTC(2026, 0, 1, 0, below(500_000))).toISOString(),
      ...(index > 0 && { PARENT: idOf(index <= size / 10 ? 0 : 1 + below(size / 100)) }),
    },
  }));
}

/** Each round asks for something else, so that no cache of results can answer. */
export const searchOf = (round) => `s${410 + round}`;
export const queryOf = (round) => ({ NAME: "pump", PRESSURE: { gte: round, lte: round + 1 }, STATE: 2 });

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function medianOf(rounds, work) {
  const times = [];
  for (let round = 0; round < rounds; round++) times.push(await timed(() => work(round)));
  return times.sort((a, b) => a - b)[Math.floor(rounds / 2)];
}

export function expectCount(found, wanted) {
  if (found !== wanted) throw new Error(`Expected ${wanted} objects, found ${found}.`);
}
