import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { MANY, ROUND_XSD, round, segment, xsdField, xsdOf, xsdSegment } from "../../../test/support/idocs.ts";
import { convertIdocs } from "./convert.ts";
import {
  checkIdoc,
  IdocError,
  idocFromPayload,
  idocsFromTables,
  idocsToTables,
  idocToPayload,
  readIdocSchema,
  readIdocs,
  writeIdocFlat,
  writeIdocXml,
} from "./index.ts";
import { segmentTypeOf } from "./schema.ts";

const schema = readIdocSchema(ROUND_XSD);
const TWO = [round(1), round(2)];
const FLAT = writeIdocFlat(TWO, schema);
const XML = writeIdocXml(TWO, { indent: true });
const wrapped = (segments) => `<Z01><IDOC><EDI_DC40/>\n${segments}</IDOC></Z01>`;

test("a flat record has each field in its column", () => {
  const lines = FLAT.split("\n");
  expect(lines.map(({ length }) => length)).toEqual([524, 1063, 1063, 1063, 1063, 524, 1063, 1063, 1063, 1063, 0]);
  expect([lines[0].slice(0, 47), lines[0].slice(162, 172)]).toEqual([
    "EDI_DC40  1000000000000000001    301   ZROUND01",
    "ERPCLNT100",
  ]);
  expect(lines.slice(1, 4).map((line) => line.trimEnd())).toEqual([
    "Z1HEAD                        100000000000000000100000100000001000000004001Pumps & fans",
    "Z1STOP                        10000000000000000010000020000000200100000000000100005017.1",
    "Z1NOTE                        100000000000000000100000300000203  Größe prüfen",
  ]);
});

test("any IDoc comes back the same from every form", () => {
  const characters = fc.constantFrom(..."aZ09 <>&\"']-/äß€中", "😀", "]]>");
  const value = (length) =>
    fc
      .string({ unit: characters, maxLength: length })
      .map((text) => text.trimEnd())
      .filter((text) => text !== "" && text.length <= length);
  const some = (type, fields, children = fc.constant([])) =>
    fc.record({ type: fc.constant(type), fields: fc.record(fields, { requiredKeys: [] }), segments: children });
  const notes = fc.array(some("Z1NOTE", { LINE: value(72) }), { maxLength: 2 });
  const stops = fc.array(some("Z1STOP", { POSNR: value(4), EQUNR: value(18) }, notes), { maxLength: 4 });
  const idocs = fc
    .array(fc.tuple(some("Z1HEAD", { ROUND: value(12), TITLE: value(40) }), stops), { minLength: 1, maxLength: 3 })
    .map((all) => all.map((segments, index) => ({ control: round(index + 1).control, segments: segments.flat() })));
  fc.assert(
    fc.property(idocs, fc.boolean(), (given, indent) => {
      expect(readIdocs(Buffer.from(writeIdocXml(given, { schema, indent })))).toEqual(given);
      expect(readIdocs(Buffer.from(writeIdocFlat(given, schema)), { schema })).toEqual(given);
      expect(readIdocs(JSON.stringify(given))).toEqual(given);
      expect(idocsFromTables(idocsToTables(given, schema), schema)).toEqual(given);
      expect(given.map(idocToPayload).map(idocFromPayload)).toEqual(given);
    }),
    { seed: 7, numRuns: 60 },
  );
});

test("damaged input is read or refused, and never crashes the reader", () => {
  const damage = fc.tuple(fc.constantFrom(XML, FLAT, JSON.stringify(TWO)), fc.nat(), fc.nat(40), fc.string());
  fc.assert(
    fc.property(damage, ([text, at, length, insert]) => {
      const start = at % text.length;
      try {
        expect(readIdocs(text.slice(0, start) + insert + text.slice(start + length), { schema })).not.toEqual([]);
      } catch (error) {
        expect(error).toBeInstanceOf(IdocError);
      }
    }),
    { seed: 7, numRuns: 300 },
  );
});

test.each([
  ["short lines, CRLF and an end mark", `${FLAT.replace(/ *\n/g, "\r\n")}\r\n\x1a`],
  ["NUL for blanks", FLAT.replace(/ +$/gm, "\0\0")],
  ["no line ends", FLAT.replaceAll("\n", "")],
  ["a byte-order mark", Buffer.from(`\ufeff${FLAT}`)],
  ["UTF-16 without a mark", iconv.encode(FLAT, "utf-16le")],
  ["SAP's Western code page", iconv.encode(FLAT, "latin1")],
  ["no hierarchy", FLAT.replace(/^(Z1.{47}).{14}/gm, `$1${" ".repeat(14)}`)],
  ["versioned definitions", FLAT.replace(/^Z1(....) {3}/gm, "Z2$1002")],
  ["XML in UTF-16", iconv.encode(XML, "utf-16be", { addBOM: true })],
  ["XML in its declared code page", iconv.encode(XML.replace("UTF-8", "cp850"), "cp850")],
  ["XML with a stale declaration", Buffer.from(XML.replace("UTF-8", "ISO-8859-1"))],
  ["XML without attributes", XML.replace(/ (SEGMENT|BEGIN)="1"/g, "")],
  ["XML with padding and empty fields", XML.replaceAll("</TITLE>", "   </TITLE><EMPTY/><BLANK> </BLANK>")],
  ["XML with values on their own lines", XML.replace(/(<ROUND>)(\d+)/g, "$1\n    $2\n  ")],
  [
    "XML with prefixes, in an envelope",
    `<s:Envelope><s:Body>${XML.slice(38).replace(/<(\/?)/g, "<$1n:")}</s:Body></s:Envelope>`,
  ],
])("it reads %s", (_, input) => {
  expect(readIdocs(input, { schema })).toEqual(TWO);
});

test("a code page that cannot be guessed is asked for", () => {
  const idoc = round(1, {}, "Насосы");
  const bytes = iconv.encode(writeIdocFlat([idoc], schema).replace("Größe prüfen", "Groesse     "), "windows-1251");
  expect(() => readIdocs(bytes)).toThrow("Line 2: This is not UTF-8. Name its encoding");
  expect(readIdocs(bytes, { schema, encoding: "windows-1251" })[0].segments[0]).toEqual(idoc.segments[0]);
});

test.each([
  ["", "it is empty"],
  ["order;plant", "Line 1: This is no IDoc"],
  ["EDI_DC    100", "release 3"],
  ["<order/>", "no IDOC element"],
  [XML.slice(0, -30), "not well-formed"],
  [`<!DOCTYPE a [<!ENTITY e "x">]>${wrapped("<A><B>&e;</B></A>")}`, "Entities are not read"],
  [wrapped("<A><B>1</B><B>2</B></A>"), "Line 2: A has the field B twice."],
  [wrapped("<A>loose</A>"), "A has text outside any field."],
  [wrapped("<A><__proto__>1</__proto__></A>"), "cannot be the name"],
  [wrapped(`${"<A>".repeat(40)}${"</A>".repeat(40)}`), "nested more than 24 deep"],
  ["<Z01><IDOC><A/></IDOC></Z01>", "exactly one control record"],
  [FLAT.replace("00000300000203", "00000300000903"), "Line 4: Z1NOTE has segment 9 as its parent"],
  [FLAT.split("\n").toSpliced(5, 1).join("\n"), "Line 6: Z1HEAD has the IDoc number"],
  [FLAT.replace(/^Z1HEAD +/m, "Z1HEAD "), "Line 2:"],
  [FLAT.replace("prüfen   ", "prüfen"), "Line 4: The record's columns count bytes"],
  [FLAT.slice(0, 525 + 40), "Line 2: The record ends"],
  [FLAT.replace(/^(Z1HEAD.*)$/m, "$1 x"), "Line 2: The record has 1065 characters"],
  [Buffer.concat([Buffer.from(XML), Buffer.from([0xff])]), "damaged character"],
  ['[{"control": {}, "segments": [{"type": "A", "fields": {"N": 12345678901234567890}}]}]', "Give N as text"],
])("it refuses bad input, case %#", (input, message) => {
  expect(() => readIdocs(input)).toThrow(message);
});

test("a value that does not fit is an error in every form, and is never cut", () => {
  const long = [round(1, {}, "x".repeat(41))];
  for (const write of [
    () => writeIdocXml(long, { schema }),
    () => writeIdocFlat(long, schema),
    () => idocsToTables(long, schema),
  ])
    expect(write).toThrow(/IDoc 1, Z1HEAD: TITLE takes 40 characters, but .* has 41/);
  expect(() => writeIdocFlat([round(1, { SNDPRN: "ELEVENCHARS" })], schema)).toThrow("SNDPRN takes 10");
  expect(() => writeIdocFlat([round(1, {}, "two\nlines")], schema)).toThrow("line break");
  expect(() => writeIdocXml([round(1, {}, "bell\x07")])).toThrow("Z1HEAD-TITLE: XML cannot carry");
  expect(() => writeIdocFlat([round(1)])).toThrow("takes a schema");
  expect(() => writeIdocXml([round(1), round(2, { IDOCTYP: "OTHER01" })])).toThrow("both ZROUND01 and OTHER01");
});

test("a schema puts segments and fields in order, and names what SAP would refuse", () => {
  const { control, segments } = round(1);
  const [head, ...stops] = segments;
  const muddled = [...stops, segment("Z1HEAD", { TITLE: head.fields.TITLE, ROUND: head.fields.ROUND })];
  expect(writeIdocXml([{ control, segments: muddled }], { schema })).toBe(writeIdocXml([round(1)]));

  const note = segment("Z1NOTE", {});
  const wrong = [segment("Z1STOP", { EQUNO: "1", POSNR: "12345" }, note, note, note), segment("Z1STEP", {})];
  expect(checkIdoc({ control, segments: wrong }, schema)).toEqual([
    'ZROUND01 has no segment Z1STEP. Did you mean "Z1STOP"?',
    "ZROUND01 needs at least 1 segment Z1HEAD.",
    'ZROUND01-Z1STOP[1]: POSNR takes 4 characters, but "12345" has 5.',
    'ZROUND01-Z1STOP[1] has no field EQUNO. Did you mean "EQUNR"?',
    "ZROUND01-Z1STOP[1] takes at most 2 segments Z1NOTE, but has 3.",
  ]);
});

test("without a schema, or with an older one, flat records lose nothing", () => {
  const raw = readIdocs(FLAT);
  expect(raw[0].segments[1]).toMatchObject(
    segment("Z1STOP", { SEGNAM: "Z1STOP", SDATA: "00100000000000100005017.1" }, { type: "Z1NOTE" }),
  );
  expect(writeIdocFlat(readIdocs(convertIdocs(raw, "json", []).text))).toBe(FLAT);
  expect(() => convertIdocs(raw, "xml", [])).toThrow("takes a schema");

  const older = readIdocSchema(
    xsdOf("ZROUND00", "ZROUND00", xsdSegment("Z1HEAD", "", "", xsdField("ROUND", 12), xsdField("TITLE", 6))),
  );
  const { text, notices } = convertIdocs(raw, "json", [older]);
  expect(JSON.parse(text)[0].segments[0].fields).toEqual({
    ROUND: "000000004001",
    TITLE: "Pumps",
    SDATA_REST: "& fans",
  });
  expect(notices.join(" ")).toMatch(/schema of ZROUND00.*lacks Z1STOP, Z1NOTE.*Z1HEAD: The text goes on/);
  expect(convertIdocs(readIdocs(text), "flat", [older]).text).toBe(FLAT);
  expect(() => convertIdocs(readIdocs(text), "xml", [older])).toThrow("has the whole segment");
  expect(JSON.parse(convertIdocs(readIdocs(text), "json", [older]).text)).toEqual(JSON.parse(text));

  const other = readIdocSchema(xsdOf("ZBILL01", "ZBILL01", xsdSegment("Z1BILL", "", "")));
  expect(() => convertIdocs(raw, "json", [other])).toThrow("no segment in common");
});

test("an extension in a namespace names the XML, and its schema is chosen over the basic type's", () => {
  const extra = xsdSegment("_-ACME_-Z1TAG", MANY, "", xsdField("_-ACME_-CODE", 5));
  const extended = readIdocSchema(xsdOf("_-ACME_-ROUND", "ZROUND01", extra));
  expect(extended.type).toMatchObject({ basicType: "ZROUND01", extension: "/ACME/ROUND" });
  const idoc = { ...round(1, { CIMTYP: "/ACME/ROUND" }), segments: [segment("/ACME/Z1TAG", { "/ACME/CODE": "A1" })] };
  const { text } = convertIdocs(readIdocs(writeIdocFlat([idoc], extended)), "xml", [schema, extended]);
  expect(text).toMatch(/<_-ACME_-ROUND>.*<_-ACME_-CODE>A1</s);
  expect(readIdocs(text)).toEqual([idoc]);
});

test.each([
  ["E2EDK01005", "E1EDK01"],
  ["E2EDK14", "E1EDK14"],
  ["E2P0001", "E1P0001"],
  ["E1BP1093_000", "E1BP1093_000"],
  ["Z2TAG000", "Z1TAG"],
  ["ZTAG000", "ZTAG"],
  ["/ACME/E2TAG001", "/ACME/E1TAG"],
])("the definition %s is of the type %s", (definition, type) => {
  expect(segmentTypeOf(definition)).toBe(type);
});

test("tables are joined by number, and refuse what belongs to nobody", () => {
  const tables = idocsToTables(TWO, schema);
  const [first, second] = tables.IDOC_CONTROL_REC_40;
  const typed = [{ ...first, CREDAT: "2026-03-01", CRETIM: "08:15:00", SERIAL: null }, second];
  const [read] = idocsFromTables({ ...tables, IDOC_CONTROL_REC_40: typed }, schema);
  expect(read).toEqual(round(1, { CREDAT: "20260301", CRETIM: "081500" }));
  expect(() => idocsFromTables({ ...tables, IDOC_CONTROL_REC_40: [first] })).toThrow("have no control record");
  expect(() => idocsFromTables({ ...tables, IDOC_CONTROL_REC_40: [first, first] })).toThrow("Two control records");
  expect(() => idocsToTables([round(1), round(1)], schema)).toThrow("different numbers");
});

test.each([
  ["<html/>", "neither an XSD nor a WSDL"],
  ['<schema><element name="A"/></schema>', "describes no IDoc"],
  [ROUND_XSD.replace('<xsd:maxLength value="40"/>', ""), "no length for Z1HEAD-TITLE"],
  [
    '<schema><element name="A" type="T"/><complexType name="T"><sequence><element name="IDOC" type="T"/></sequence></complexType></schema>',
    "nested more than",
  ],
])("a schema that is of no use is refused, case %#", (text, message) => {
  expect(() => readIdocSchema(text)).toThrow(message);
});
