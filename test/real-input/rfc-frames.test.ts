import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Problem } from "../../src/base/problem.ts";
import { readReply, writeRequest } from "../../src/sap/rfc/classic/calls.ts";
import { uint32 } from "../../src/sap/rfc/classic/fields.ts";
import { conversationOf, HEADER, patched, singleFrame } from "../../src/sap/rfc/classic/frames.ts";
import { greeting, openConversation, ROLE } from "../../src/sap/rfc/classic/handshake.ts";
import { decodeFrames } from "../../src/sap/rfc/classic/index.ts";
import { Message } from "../../src/sap/rfc/classic/message.ts";
import { char, INT4, numc, raw, signature, structure } from "../../src/sap/rfc/classic/signatures.ts";
import { DATA } from "./data.ts";

const FOLDER = join(DATA, "rfc");
const recorded = (name) => readFileSync(join(FOLDER, `${name}.bin`));
const frameOf = (name) => recorded(name).subarray(4);
const STRING = { kind: "string" };

const TEST = structure("RFCTEST", {
  RFCFLOAT: { kind: "float" },
  RFCCHAR1: char(1),
  RFCINT2: { kind: "int2" },
  RFCINT1: { kind: "int1" },
  RFCCHAR4: char(4),
  RFCINT4: INT4,
  RFCHEX3: raw(3),
  RFCCHAR2: char(2),
  RFCTIME: { kind: "time" },
  RFCDATE: { kind: "date" },
  RFCDATA1: char(50),
  RFCDATA2: char(50),
});
const DEEP = {
  kind: "table",
  name: "",
  row: structure("", { I: INT4, C: char(10), STR: STRING, XSTR: { kind: "xstring" } }),
};

/** For each recorded call: its function, what was sent, and some of what came back. */
const CALLS = {
  stfc_connection: [
    signature("STFC_CONNECTION", {
      export: { ECHOTEXT: char(255), RESPTEXT: char(255) },
      import: { REQUTEXT: char(255) },
    }),
    { REQUTEXT: "saprfc_capture_test" },
    { ECHOTEXT: "saprfc_capture_test" },
  ],
  stfc_changing: [
    signature("STFC_CHANGING", {
      changing: { COUNTER: INT4 },
      export: { RESULT: INT4 },
      import: { START_VALUE: INT4 },
    }),
    { COUNTER: 1, START_VALUE: 10 },
    { COUNTER: 2, RESULT: 11 },
  ],
  stfc_structure: [
    signature("STFC_STRUCTURE", {
      export: { ECHOSTRUCT: TEST, RESPTEXT: char(255) },
      import: { IMPORTSTRUCT: TEST },
      tables: { RFCTABLE: TEST },
    }),
    {
      IMPORTSTRUCT: {
        RFCFLOAT: 1.5,
        RFCCHAR1: "A",
        RFCINT2: 2,
        RFCINT1: 1,
        RFCCHAR4: "ABCD",
        RFCINT4: 4,
        RFCDATA1: "data1",
        RFCDATA2: "data2",
      },
    },
    { ECHOSTRUCT: { RFCFLOAT: 1.5, RFCDATE: null }, RFCTABLE: [{ RFCFLOAT: 2.5, RFCINT4: 5, RFCDATE: "2026-06-28" }] },
  ],
  stfc_deep_table: [
    signature("STFC_DEEP_TABLE", { export: { EXPORT_TAB: DEEP, RESPTEXT: char(255) }, import: { IMPORT_TAB: DEEP } }),
    { IMPORT_TAB: [1, 2, 3].map((I) => ({ I, C: `ROW0${I}`, STR: `string${I}` })) },
    { EXPORT_TAB: [{ I: 1 }, { I: 2 }, { I: 3 }, { C: "Appended", XSTR: Uint8Array.of(0xde, 0xad, 0xbe, 0xef) }] },
  ],
  rfc_read_table: [
    signature("RFC_READ_TABLE", {
      export: { ET_DATA: { kind: "table", name: "", row: structure("", { LINE: STRING }) } },
      import: { DELIMITER: char(1), QUERY_TABLE: char(30) },
      tables: {
        DATA: structure("TAB512", { WA: char(512) }),
        FIELDS: structure("RFC_DB_FLD", {
          FIELDNAME: char(30),
          OFFSET: numc(6),
          LENGTH: numc(6),
          TYPE: char(1),
          FIELDTEXT: char(60),
        }),
        OPTIONS: structure("RFC_DB_OPT", { TEXT: char(72) }),
      },
    }),
    { DELIMITER: "|", QUERY_TABLE: "T000" },
    {
      DATA: [{ WA: expect.stringMatching(/^000\|SAP SE/) }, { WA: expect.stringMatching(/^001\|SAP SE/) }],
      FIELDS: expect.arrayContaining([
        { FIELDNAME: "ORT01", OFFSET: "000030", LENGTH: "000025", TYPE: "C", FIELDTEXT: "City" },
      ]),
    },
  ],
};

test("every recorded frame decodes", () => {
  const names = readdirSync(FOLDER).flatMap((file) => /(.*)\.bin$/.exec(file)?.[1] ?? []);
  const decoded = Object.fromEntries(names.map((name) => [name, decodeFrames(recorded(name))]));
  expect(names).toHaveLength(22);
  expect(decoded).toMatchObject({
    ni_version_response: { kind: "greeting", codePage: "4103" },
    server_inbound_call_request: { kind: "sequence", frames: [{ step: "namePartner" }, { step: "allocate" }] },
    server_registration_request: { step: "initialise", partner: "192.168.88.7", service: "sapdp00" },
    stfc_structure_request: { parameters: { IMPORTSTRUCT: { RFCFLOAT: 1.5, RFCCHAR4: "ABCD", RFCINT4: 4 } } },
    stfc_structure_response: { tables: { RFCTABLE: [{ RFCFLOAT: 2.5, RFCDATE: "2026-06-28" }] } },
    server_response: {
      error: { type: "logon", message: "Name or password is incorrect (repeat logon)" },
      attributes: { systemId: "A4H" },
    },
    stfc_exception_response: { kind: "error", error: { type: "exception", key: "EXAMPLE" } },
    stfc_changing_request: { function: "STFC_CHANGING", parameters: { COUNTER: 1, START_VALUE: 10 } },
    rfc_read_table_request: { function: "RFC_READ_TABLE", parameters: { DELIMITER: "|", QUERY_TABLE: "T000" } },
    rfc_read_table_response: { tables: { DATA: { length: 2 }, FIELDS: { length: 17 }, OPTIONS: [], ET_DATA: [] } },
  });
});

test("a recorded frame that is cut anywhere is refused", () => {
  for (const name of [
    "stfc_structure_response",
    "server_response",
    "server_registration_request",
    "ni_version_request",
  ]) {
    const bytes = recorded(name);
    for (let end = 0; end < bytes.length; end++) expect(() => decodeFrames(bytes.subarray(0, end))).toThrow(Problem);
  }
});

test.each(Object.entries(CALLS))(
  "%s is written to the recorded bytes, and its reply is read",
  (name, [description, input, output]) => {
    const request = writeRequest(description, input);
    const frame = frameOf(`${name}_request`);
    expect(singleFrame(conversationOf(frame, 2), request).toString("hex")).toBe(frame.toString("hex"));
    expect(readReply(description, new Message(frameOf(`${name}_response`).subarray(HEADER)), request)).toMatchObject(
      output,
    );
  },
);

test("the greeting and the opening of a conversation are written to the recorded bytes", async () => {
  expect(greeting(ROLE.client, "10.20.30.65", "python3", "titan")).toEqual(frameOf("ni_version_request"));
  const answers = ["server_ni_init_gateway", "server_registration_ack", "gw_done_server"].map(frameOf);
  const sent = [];
  const line = {
    localAddress: "127.0.0.1",
    send: (...parts) => sent.push(Buffer.concat(parts)),
    receive: async () => answers.shift(),
  };
  await openConversation(line, "192.168.88.7", "00");
  const [, opening, ...rest] = sent;
  const original = frameOf("server_registration_request");
  // The session's random ids, and the name of the operating system's user.
  const sessionFields = { 122: original.subarray(122, 154), 329: original.subarray(329, 341) };
  expect(patched(opening, sessionFields)).toEqual(original);
  expect(Buffer.concat(rest.flatMap((frame) => [uint32(frame.length), frame]))).toEqual(
    recorded("server_inbound_call_request"),
  );
});
