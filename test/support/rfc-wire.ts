import { onTestFinished } from "vitest";
import { classicDriver, startSystemPeer } from "../../src/sap/rfc/classic/index.ts";
import { Line, listen } from "../../src/sap/rfc/classic/line.ts";
import { char, INT4, numc, raw, signature, structure } from "../../src/sap/rfc/classic/signatures.ts";

export const FLAT = structure("ZFLAT", {
  TEXT: char(10),
  BYTE: { kind: "int1" },
  NUMBER: numc(6),
  AMOUNT: { kind: "packed", length: 13, decimals: 2 },
  COUNT: INT4,
  DAY: { kind: "date" },
  TIME: { kind: "time" },
  SHORT: { kind: "int2" },
  RAW: raw(3),
  LONG: { kind: "int8" },
  FLOAT: { kind: "float" },
  STAMP: { kind: "utclong" },
  D16: { kind: "decfloat16" },
  D34: { kind: "decfloat34" },
  EVEN: { kind: "packed", length: 4, decimals: 4 },
});

const DEEP = structure("ZDEEP", {
  NOTE: { kind: "string" },
  "/NS/FLAT": FLAT,
  FILE: { kind: "xstring" },
  LINES: { kind: "table", name: "STRING_TABLE", row: { kind: "string" } },
  ROWS: { kind: "table", name: "ZFLAT_T", row: FLAT },
});

export const ECHO = signature("Z_ECHO", {
  changing: { DEEP, FILE: { kind: "xstring" }, FLAT, NOTE: { kind: "string" } },
  tables: { ROWS: FLAT },
});

export const POST = signature("Z_POST", { import: { TEXT: char(20) }, tables: { ROWS: FLAT } });

export const LOGON = { ashost: "127.0.0.1", client: "100", user: "walkdown", passwd: "Gehéim-1" };

export async function closedAfterTest(starting) {
  const started = await starting;
  onTestFinished(() => started.close());
  return started;
}

export function connectTo({ port }, parameters = {}) {
  return closedAfterTest(classicDriver.open({ ...LOGON, gwserv: String(port), ...parameters }));
}

export function startSystem(options = {}) {
  return closedAfterTest(startSystemPeer({ functions: [{ description: ECHO, handler: () => {} }], ...options }));
}

/** Passes frames on to a port. `tamper(frame, isOutward)` gives the frame to pass on, or undefined to cut the line. */
export function startRelay(port, tamper) {
  const pump = async (from, to, isOutward) => {
    for (;;) {
      const frame = tamper(await from.receive(), isOutward);
      if (!frame) return;
      to.send(frame);
    }
  };
  return closedAfterTest(
    listen({}, async (near) => {
      const far = await Line.open("127.0.0.1", port);
      await Promise.race([pump(near, far, true), pump(far, near, false)]).catch(() => {});
      far.close();
    }),
  );
}
