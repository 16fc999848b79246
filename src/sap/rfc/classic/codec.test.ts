import { deflateRawSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ECHO, FLAT, POST } from "../../../../test/support/rfc-wire.ts";
import { attempt, Problem } from "../../../base/problem.ts";
import { normaliser, withInitialValues } from "../../abap/values.ts";
import { BGRFC_SHIP, packBgrfc, unpackBgrfc } from "./bgrfc.ts";
import { readReply, writeFailure, writeRequest } from "./calls.ts";
import { compress, decompress } from "./compression.ts";
import { LIMITS } from "./damage.ts";
import { decodeFrames } from "./decode.ts";
import { parseXml } from "./deep-xml.ts";
import { describeFunction } from "./describe.ts";
import { GET_INTERFACE } from "./dictionary.ts";
import { dictionaryFunctions } from "./dictionary-functions.ts";
import { Assembler, field, joinFields, TAG, textField, uint32 } from "./fields.ts";
import { singleFrame } from "./frames.ts";
import { codecOf, decodeFlat, encodeFlat, sizeOf } from "./layout.ts";
import { credentials, newOrigin, writeLogon } from "./logon.ts";
import { Message } from "./message.ts";
import { readParameters, writeParameters } from "./parameters.ts";
import { char, signature } from "./signatures.ts";
import { packTrfc, TRFC_SHIP, unpackTrfc } from "./trfc.ts";
import { packCalls } from "./unit-channel.ts";

const check = (property, numRuns = 150) => fc.assert(property, { seed: 8, numRuns });
const digits = (maxLength) => fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: 1, maxLength });
const text = (maxLength) => fc.string({ unit: fc.constantFrom(..."aZ 0<&>\r\n\t\x01é中"), maxLength });
const instant = fc.date({ min: new Date("1600-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });
const joined = (...parts) => fc.tuple(...parts).map((each) => each.join(""));
const sign = fc.constantFrom("", "-");
const exponent = fc.integer({ min: -300, max: 300 }).map((n) => `e${n}`);

function valuesOf(type) {
  const { kind, length, decimals } = type;
  if (kind === "table") return fc.array(valuesOf(type.row), { maxLength: 3 });
  if (kind === "structure") return recordsOf(type.fields);
  if (kind === "packed")
    return joined(
      sign,
      length > decimals ? digits(length - decimals) : fc.constant("0"),
      fc.constant("."),
      digits(decimals),
    );
  return {
    char: text(length),
    numc: digits(length ?? 1),
    string: joined(text(20), fc.constantFrom("", "🔧")),
    bytes: fc.uint8Array({ maxLength: length }),
    xstring: fc.uint8Array(),
    date: fc.option(instant.map((date) => date.toISOString().slice(0, 10))),
    time: instant.map((date) => date.toISOString().slice(11, 19)),
    utclong: fc.option(instant),
    int1: fc.nat(255),
    int2: fc.integer({ min: -32_768, max: 32_767 }),
    int4: fc.integer(),
    int8: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    float: fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
    decfloat16: joined(sign, digits(16), exponent),
    decfloat34: joined(sign, digits(34), exponent),
  }[kind];
}

function recordsOf(fields) {
  const model = Object.fromEntries(fields.map(({ name, type }) => [name, valuesOf(type)]));
  return fc.record(model, { requiredKeys: [], noNullPrototype: true });
}

const framed = (message) => {
  const frame = singleFrame({ id: "12345678", index: 1, protocol: 2 }, message);
  return Buffer.concat([uint32(frame.length), frame]);
};

describe("values", () => {
  test("every type comes back as its normaliser gives it, flat or deep", () => {
    const whole = { kind: "structure", name: "", fields: ECHO.parameters };
    check(
      fc.property(recordsOf(ECHO.parameters), (input) => {
        const read = readParameters(ECHO, "request", new Message(writeRequest(ECHO, input)));
        expect(read).toEqual(withInitialValues(whole, normaliser(whole)(input)));
      }),
    );
  });

  test("the quick way takes and refuses just what the normaliser does", () => {
    const near = fc.string({ unit: fc.constantFrom(..."0129-.: "), maxLength: 14 });
    const day = joined(fc.constantFrom("0000", "2023", "2024"), ...Array(2).fill(digits(2).map((two) => `-${two}`)));
    const anything = fc.oneof(near, day, digits(12), fc.double(), fc.integer(), fc.boolean(), fc.constant(null));
    check(
      fc.property(fc.constantFrom(...FLAT.fields), anything, ({ name, type }, value) => {
        const expected = attempt(() => normaliser(FLAT)({ [name]: value }));
        const bytes = attempt(() => encodeFlat(FLAT, { [name]: value }));
        if (expected instanceof Problem) expect(bytes).toEqual(expected);
        else expect(decodeFlat(codecOf(FLAT), bytes)[name]).toEqual(withInitialValues(type, expected[name]));
      }),
      3000,
    );
  });

  test.each([
    [{ kind: "packed", length: 5, decimals: 2 }, "-123.45", "12345d"],
    [{ kind: "decfloat16" }, "-7.5", "75000000000034a2"],
    [{ kind: "decfloat16" }, "9999999999999999", "fffcf3cf3fff386e"],
    [{ kind: "utclong" }, "0001-01-01T00:00:00.0000000Z", "0100000000000000"],
    [{ kind: "utclong" }, "1582-10-15T00:00:00.0000000Z", "01c00739b663ed06"],
    [{ kind: "utclong" }, "1582-10-04T23:59:59.9999999Z", "00c00739b663ed06"],
  ])("%j writes %s as %s", (type, value, bytes) => {
    expect(encodeFlat(type, value).toString("hex")).toBe(bytes);
    expect(decodeFlat(codecOf(type), Buffer.from(bytes, "hex"))).toBe(value);
  });

  test("names may come in any case, and text that would arrive changed is refused", () => {
    expect(writeRequest(POST, { text: "a", rows: [{ Text: "b" }] })).toEqual(
      writeRequest(POST, { TEXT: "a", ROWS: [{ TEXT: "b" }] }),
    );
    expect(() => writeRequest(ECHO, { DEEP: { LINES: ["a\0b"] } })).toThrow("DEEP-LINES[1]: RFC cannot carry a NUL");
  });

  test("a function's parameters are listed in rows of 402 bytes, with a text's length in characters", async () => {
    const [{ handler }] = dictionaryFunctions([POST]);
    let reply;
    const call = async (description, input) => {
      if (description !== GET_INTERFACE)
        return { DFIES_TAB: [{ FIELDNAME: "A", INTTYPE: "I", OFFSET: 0, INTLEN: 4, DECIMALS: 0 }] };
      const { PARAMS } = await handler(input);
      reply = new Message(joinFields(writeParameters(GET_INTERFACE, "reply", { PARAMS })));
      return readParameters(GET_INTERFACE, "reply", reply);
    };
    expect((await describeFunction(call, "Z_POST")).parameters[0].type).toEqual(char(20));
    const [row] = reply.tables.get("PARAMS");
    expect([row.length, row.readInt32LE(192)]).toEqual([402, 20]);
  });

  test("the system tables have the widths that SAP gives them", () => {
    expect(TRFC_SHIP.parameters.map(({ type }) => sizeOf(type.row).width)).toEqual([972, 1918]);
  });
});

describe("tables", () => {
  const LINES = signature("Z_LINES", { tables: { LINES: char(2) } });
  const row = (line) => Buffer.from(line.padEnd(2), "utf16le");
  const replyTo = (sent, ...fields) =>
    readReply(LINES, new Message(joinFields([field(TAG.success), ...fields])), writeRequest(LINES, { LINES: sent }))
      .LINES;
  const edit = (action, position, line) => [
    field(TAG.rowEdited, uint32(action, 1, position)),
    field(TAG.editedRow, row(line)),
  ];
  const table = (width, count) => [textField(TAG.table, "LINES"), field(TAG.tableSize, uint32(width, count))];

  test("one that was sent comes back with the reply's edits", () => {
    const sent = ["A", "B", "C"];
    expect(replyTo(sent)).toEqual(sent);
    const edits = [...edit(7, 1, "a"), field(TAG.rowDeleted, uint32(5, 1, 3)), ...edit(4, 3, "D"), ...edit(6, 1, "0")];
    expect(replyTo(sent, ...edits)).toEqual(["0", "a", "B", "D"]);
    expect(replyTo(sent, field(TAG.tableReplaced, uint32(10, 1, 1)), table(4, 1)[1], field(TAG.row, row("Z")))).toEqual(
      ["Z"],
    );
    expect(() => replyTo(sent, ...edit(7, 4, "x"))).toThrow("edits row 4 of LINES");
  });

  test("a row may lack its padding, or have the fields of a later release", () => {
    expect(replyTo([], ...table(6, 2), field(TAG.row, Buffer.of(0x41, 0)), field(TAG.row, row("BCD")))).toEqual([
      "A",
      "BC",
    ]);
  });

  test("a shortened row goes on with its last byte", () => {
    expect(replyTo([], ...table(4, 1), field(TAG.shortenedRow, Buffer.of(0x41, 0, 0x4e)))).toEqual(["A\u4e4e"]);
  });

  test("sizes are bounded before anything is unpacked", () => {
    expect(() => replyTo([], ...table(2 ** 31, 1), field(TAG.shortenedRow, Buffer.of(0)))).toThrow(
      "would unpack to more",
    );
    expect(() => replyTo([], ...table(0, 2 ** 31))).toThrow("would unpack to more");
    expect(() => replyTo([], ...table(4, 2), field(TAG.row, row("A")))).toThrow("has 1 rows, and announces 2");
    const large = compress(Buffer.alloc(100_000));
    expect(() => decompress(large, 99_999)).toThrow("at most 99999 fit");
    large.writeUInt32LE(10);
    expect(() => decompress(large, 99_999)).toThrow("does not unpack to its 10 bytes");
    expect(() => new Assembler(10).add(Buffer.alloc(11))).toThrow("longer than 10 bytes");
    expect(() => parseXml("<a>".repeat(100), () => {})).toThrow("faulty");
    const wide = signature("Z_WIDE", { tables: { LINES: char(100_000) } });
    const empty = new Message(joinFields([...table(0, 2000), ...Array(2000).fill(field(TAG.row))]));
    expect(() => readParameters(wide, "reply", empty)).toThrow("LINES: Its 2000 rows would unpack to more");
    const padding = Buffer.alloc(6 * (LIMITS.parts + 1), field(TAG.parameters));
    expect(() => new Message(joinFields([padding]))).toThrow("more than 5000000 parts");
  });

  test("any bytes survive compression, and zlib's own blocks are read after any idle bits", () => {
    const runs = fc.array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 3 }), fc.nat(600)), { maxLength: 8 });
    check(
      fc.property(runs, (parts) => {
        const plain = Buffer.concat(parts.map(([bytes, length]) => Buffer.alloc(length, bytes)));
        expect(decompress(compress(plain), plain.length).equals(plain)).toBe(true);
      }),
    );
    const plain = Buffer.from("Pump 4711, bearing 0815. ".repeat(200), "utf16le");
    for (const idle of [0n, 1n, 2n, 3n]) {
      const bits = (BigInt(`0x${deflateRawSync(plain).reverse().toString("hex")}`) << (2n + idle)) | idle;
      const stream = Buffer.from(bits.toString(16).padStart(400, "0"), "hex").reverse();
      expect(decompress(Buffer.concat([compress(plain).subarray(0, 8), stream]), plain.length)).toEqual(plain);
    }
  });
});

describe("frames", () => {
  const input = { FLAT: { TEXT: "flat" }, NOTE: "note", DEEP: { LINES: ["a&b"] }, ROWS: Array(60).fill({ COUNT: 1 }) };
  const unit = (protocol, id) =>
    packCalls(
      { protocol, id, queues: ["Q"], calls: [{ description: ECHO, input: { ...input, ROWS: Array(12).fill({}) } }] },
      [],
    );
  const trfc = packTrfc(unit("trfc", "A".repeat(24)), { host: "h", program: "p" }, "I");
  const messages = [
    writeRequest(ECHO, input),
    joinFields([field(TAG.success), ...writeParameters(ECHO, "reply", input, { compress: true })]),
    writeRequest(TRFC_SHIP, trfc),
    writeRequest(BGRFC_SHIP, packBgrfc(unit("bgrfc", "B".repeat(32)), "I")),
    writeFailure(new Error("Dump")),
    writeLogon(newOrigin("127.0.0.1"), credentials({ client: "100", user: "ann", passwd: "hunter2" })),
  ];
  const message = fc.constantFrom(...messages);

  test("a recording says what it holds, but never a password", () => {
    const [request, reply, ship, bgrfc, failure, logon] = messages.map((each) => decodeFrames(framed(each)));
    expect(request).toMatchObject({
      kind: "request",
      function: "Z_ECHO",
      parameters: { NOTE: "note", DEEP: { LINES: ["a&b"] } },
    });
    expect(reply.tables.ROWS).toHaveLength(60);
    for (const { units } of [ship, bgrfc])
      expect(units).toMatchObject([{ queues: ["Q"], calls: [{ function: "Z_ECHO" }] }]);
    expect(failure).toMatchObject({ kind: "error", error: { message: "Dump" } });
    expect(logon).toMatchObject({ kind: "logon", attributes: { user: "ann", client: "100" } });
    expect(JSON.stringify(logon)).not.toMatch(/hunter2|passw/);
    expect(decodeFrames(framed(messages[0]), [ECHO]).parameters.FLAT).toMatchObject({ TEXT: "flat", AMOUNT: "0.00" });
  });

  test("a reply is read with the description that fits it, and a usual structure with none", () => {
    expect(decodeFrames(framed(messages[1]), [POST, ECHO])).toMatchObject({
      function: "Z_ECHO",
      parameters: { FLAT: { TEXT: "flat" } },
    });
    const replyOf = (width) => {
      const RETURN = Buffer.from(`E${"IM".padEnd(20)}416PUMP is locked`.padEnd(width), "utf16le");
      const fields = [field(TAG.success), textField(TAG.name, "RETURN"), field(TAG.value, RETURN)];
      return decodeFrames(framed(joinFields(fields)), [ECHO]).parameters.RETURN;
    };
    expect(replyOf(544)).toMatchObject({ TYPE: "E", ID: "IM", NUMBER: "416", MESSAGE: "PUMP is locked" });
    expect(replyOf(545)).toMatch(/^EIM +416PUMP is locked$/);
  });

  test("a message under a damaged step does not pass for an empty one", () => {
    const frame = framed(messages[0]);
    frame[frame.indexOf(6) + 1] = 0x77;
    expect(() => decodeFrames(frame)).toThrow("unknown step 0x77");
  });

  test("a message is whole after its last piece and no sooner, wherever it is split", () => {
    check(
      fc.property(message, fc.array(fc.nat()), (bytes, places) => {
        const cuts = [0, ...new Set(places.map((place) => place % bytes.length)), bytes.length - 1].sort(
          (a, b) => a - b,
        );
        const assembler = new Assembler();
        const results = cuts.map((start, index) => assembler.add(bytes.subarray(start, cuts[index + 1])));
        expect(results.pop().equals(bytes)).toBe(true);
        expect(results.filter(Boolean)).toEqual([]);
      }),
    );
  });

  test("a cut frame or message is always refused", () => {
    check(
      fc.property(message, fc.nat(), (bytes, place) => {
        const frame = framed(bytes);
        expect(() => decodeFrames(frame.subarray(0, place % frame.length))).toThrow(Problem);
        expect(() => new Message(bytes.subarray(0, place % bytes.length))).toThrow(Problem);
      }),
    );
  });

  test("a damaged frame is read or refused, and never crashes the reader", () => {
    const outcomes = new Set();
    check(
      fc.property(message, fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 }), (bytes, hits) => {
        const frame = framed(bytes);
        for (const [place, byte] of hits) frame[place % frame.length] = byte;
        for (const known of [[], [ECHO]]) outcomes.add(attempt(() => decodeFrames(frame, known)) instanceof Problem);
      }),
      600,
    );
    expect(outcomes).toEqual(new Set([true, false]));
  });

  test("a bgRFC unit is read whatever its calls' flags are", () => {
    const packed = unit("bgrfc", "B".repeat(32));
    const { SDATA, ...rest } = packBgrfc(packed, "I");
    const table = decompress(SDATA.subarray(16), LIMITS.message);
    table.write("==", table.indexOf("cbbc00000004", "hex") + 6, "utf16le");
    expect(unpackBgrfc({ ...rest, SDATA: Buffer.concat([SDATA.subarray(0, 16), compress(table)]) })).toEqual(packed);
  });

  test("a unit with a piece missing does not run", () => {
    const read = readParameters(TRFC_SHIP, "request", new Message(messages[2]));
    expect(() => unpackTrfc({ ...read, DATA: read.DATA.slice(1) })).toThrow("are missing");
  });

  test("a reply that does not say it succeeded is a failure", () => {
    expect(() => readReply(POST, new Message(joinFields([field(TAG.reply)])), writeRequest(POST, {}))).toThrow(
      "does not say why",
    );
  });
});
