import { join } from "node:path";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../../../test/support/places.ts";
import { attempt, Problem } from "../../../base/problem.ts";
import { createUnitId } from "../unit-id.ts";
import { DESTINATION_RULES } from "./destination-options.ts";
import { IniFile } from "./ini.ts";
import { checkParameters, TEXT } from "./parameters.ts";

const { classic, http, library } = DESTINATION_RULES;
const LOGON = { ashost: "sap1", sysnr: "00", client: "100", user: "ann", passwd: "Hush1234" };
const SEED = { seed: 8, numRuns: 300 };

describe("options", () => {
  test("names have no case, values keep theirs, and codes get their zeros back", () => {
    const given = { ASHOST: "Sap1", SysNr: 0, client: 1, user: "ann", Password: "pW", language: "de", trace: true };
    expect({ ...checkParameters(classic, given) }).toEqual({
      ashost: "Sap1",
      sysnr: "00",
      client: "001",
      user: "ann",
      passwd: "pW",
      lang: "DE",
      trace: "1",
    });
  });

  test.each([
    [{ ashots: "x" }, 'There is no option "ashots". Did you mean "ashost"?'],
    [{ constructor: "x" }, 'There is no option "constructor"'],
    [{ SNC_MODE: 1 }, 'The option "snc_mode" is not supported. It needs SAP\'s own library'],
    [{ snc_partnername: "p:CN=PRD" }, 'The option "snc_partnername" is not supported'],
    [{ sysnr: "100" }, 'The option "sysnr" must be 2 digits'],
    [{ pool_size: 0 }, '"pool_size" must be a whole number from 1'],
    [{ call_timeout: "5s" }, '"call_timeout" must be a number of seconds'],
    [{ saprouter: "router" }, '"saprouter" must be a route'],
    [{ ashost: "/H/router/W/Hush/H/sap1" }, 'A route goes into "saprouter"'],
    [{ user: {} }, '"user" must be text'],
    [{ password: "again" }, '"passwd" is given twice'],
    [{ mshost: "ms" }, "not both"],
    [{ ashost: "", mshost: "ms" }, '"mshost" needs "sysid" or "msserv"'],
    [{ group: "PUBLIC" }, '"group" needs "mshost"'],
    [{ sysnr: undefined }, '"sysnr" is missing'],
    [{ passwd: "" }, '"passwd" is missing'],
  ])("%j is refused by name", (changes, message) => {
    expect(() => checkParameters(classic, { ...LOGON, ...changes })).toThrow(message);
  });

  test("what a route cannot do passes only where it asks for nothing", () => {
    expect({ ...checkParameters(classic, { ...LOGON, snc_mode: 0, lcheck: 1, type: "a" }) }).toEqual(LOGON);
    expect(checkParameters(library, { snc_mode: 1 }).snc_mode).toBe("1");
    expect(() => checkParameters(http, LOGON)).toThrow(
      '"ashost" is not supported. This destination is reached by its URL',
    );
  });

  test("no way of printing them shows a password, a ticket or a router's password", () => {
    const secrets = { mysapsso2: "Hush-ticket", saprouter: "/H/one/W/Hush-a/H/two/S/3299/P/Hush-b/H/" };
    const parameters = checkParameters(library, { ...LOGON, ...secrets });
    expect(parameters.passwd).toBe("Hush1234");
    for (const shown of [JSON.stringify({ parameters }), inspect({ parameters }, { showHidden: true })]) {
      expect(shown).toContain("/H/one/W/***/H/two");
      expect(shown).not.toContain("Hush");
    }
  });
});

describe("a connection string", () => {
  const START = 'ASHOST="sap1" sysnr=00  client=100 user=ann';

  test("carries any password in quotes", () => {
    const carries = (password) =>
      checkParameters(classic, `${START} passwd="${password.replaceAll('"', '""')}" lang=EN `).passwd === password;
    fc.assert(fc.property(fc.string({ minLength: 1, unit: fc.constantFrom(..."a \"'=\\\n$é") }), carries), SEED);
  });

  test.each([
    [`${START} passwd=Hush Hush`, 'after "passwd". Put a value that has a space in quotes'],
    [`${START} passwd=Hush bogus=2`, 'There is no option "bogus"'],
    [`${START} passwd="Hush`, 'needs name="value" after "user"'],
    [`${START} passwd = Hush`, 'needs name="value" after "user"'],
    ["Hush", "at its start"],
    [`${START} paswd=Hush`, 'Did you mean "passwd"?'],
  ])("%s is refused without being quoted", (text, message) => {
    const problem = attempt(() => checkParameters(classic, text));
    expect(problem.message).toContain(message);
    expect(problem.message).not.toContain("Hush");
  });
});

describe("sapnwrfc.ini", () => {
  const FILE = `# Systems
DEFAULT
LANG=EN
CLIENT=100

/* The plant's
   own system */
DEST=PRD
ASHOST = sap1
client=200
PASSWD=a#b;c=/*ü

DEST=SECURE
SNC_MODE=1

DEST=SERVER
PROGRAM_ID=WALKDOWN
`;
  const PRD = { lang: "EN", client: "200", ashost: "sap1", passwd: "a#b;c=/*ü" };

  test.each([
    ["UTF-8", FILE],
    ["UTF-8 with a mark and CRLF", `\ufeff${FILE.replaceAll("\n", "\r\n")}`],
    ["UTF-16", Buffer.from(`\ufeff${FILE}`, "utf16le")],
    ["quotes", FILE.replace(/= ?(.*)/g, '="$1"')],
  ])("a section lies over the defaults, in %s", (_, content) => {
    expect(new IniFile(join(folderWith({ "a.ini": content }), "a.ini")).section("prd", classic)).toEqual(PRD);
  });

  test("another code page is refused where it matters, and not guessed", () => {
    const file = new IniFile(join(folderWith({ "a.ini": Buffer.from(`${FILE}# Süd\nDEST=B`, "latin1") }), "a.ini"));
    expect(() => file.section("PRD", classic)).toThrow('a.ini:11: "passwd" is not UTF-8');
    expect(file.section("B", classic)).toEqual({ lang: "EN", client: "100" });
  });

  test("a server is not stopped by the destinations' defaults", () => {
    expect(new IniFile("a.ini", FILE).section("SERVER", { options: { program_id: TEXT } })).toEqual({
      program_id: "WALKDOWN",
    });
  });

  test.each([
    [FILE, "SECURE", 'a.ini:14: The option "snc_mode" is not supported'],
    [FILE, "PDR", 'a.ini: There is no DEST "PDR"'],
    ["DEFAULT\nLNAG=EN\nDEST=A", "A", 'a.ini:2: There is no option "LNAG"'],
    ["DEST=A\nHush", "A", /^a.ini:2: Expected NAME=value.$/],
    ["USER=ann", "A", 'a.ini:1: "USER" must follow'],
    ["DEST=A\nDEST=a", "A", "a.ini:2: DEST=a is there twice"],
    ["DEST=A\nUSER=a\nuser=b", "A", 'a.ini:3: The option "user" is given twice'],
    ["DEST=A\n/* old\nUSER=a", "A", "a.ini:2: This comment is not closed"],
  ])("fault %# names its line", (text, name, message) => {
    expect(() => new IniFile("a.ini", text).section(name, classic)).toThrow(message);
  });

  test("a cut or damaged file gives options or a problem, and never a defect", () => {
    const damaged = fc.tuple(fc.nat(FILE.length), fc.nat(20), fc.string({ unit: "binary", maxLength: 4 }));
    const survives = ([at, length, insert]) => {
      const text = FILE.slice(0, at) + insert + FILE.slice(at + length);
      const result = attempt(() => new IniFile("a.ini", text).section("PRD", classic));
      return result instanceof Problem ? !result.message.includes("a#b") : Object.keys(result).length > 0;
    };
    fc.assert(fc.property(damaged, survives), SEED);
  });
});

test("a unit's id is new each time, unless it follows from a key", () => {
  expect(createUnitId("trfc")).toMatch(/^[\dA-F]{24}$/);
  expect(createUnitId("bgrfc")).toMatch(/^[\dA-F]{32}$/);
  expect(createUnitId("trfc")).not.toBe(createUnitId("trfc"));
  // A stored message must get the same id from every later release.
  expect(createUnitId("trfc", "abc")).toBe("BA7816BF8F01CFEA414140DE");
});
