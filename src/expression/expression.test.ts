import fc from "fast-check";
import { expect, test } from "vitest";
import { Moment } from "./datum.ts";
import { Expression } from "./expression.ts";
import { ExpressionFault, pointAt } from "./fault.ts";
import { fillExpression } from "./tokens.ts";
import { MEMBERS } from "./vocabulary.ts";

const PARAMETERS = { NONE: null, TEXT: "Feed Pump", FLOW: 12.5, ON: true, DAY: Moment.read("2024-01-31") };

function run(source, more = {}) {
  const parameters = new Map(Object.entries({ ...PARAMETERS, ...more }));
  const result = Expression.of(source).value({
    get: (name) => parameters.get(name),
    now: new Date("2024-03-01T23:30:05Z"),
  });
  return result instanceof Moment ? String(result) : result;
}

test.each([
  ["1 + 2 * 3 - 4 / 8", 6.5],
  ["10 - 2 - 3", 5],
  ["-(1 + 2) % 2", -1],
  ["1.5e2d + .5", 150.5],
  ["true || false && false", true],
  ["1 < 2 == 2 >= 2", true],
  ["false ? 1 : true ? 2 : 3", 2],
  ["ON?.5:1", 0.5],
  ['NONE ?? NONE ?? "x"', "x"],
  ["0 ?? 1", 0],
  ['"a" + 1 + 2 + ON + NONE', "a12True"],
  ['"a\\"b\\\\\\u00e4\\n" + @"c\\""" + \'d\'', 'a"b\\ä\nc\\"d'],
  ["false && 1 / 0 > 1", false],
  // Loose comparisons.
  ['ON == "True" && ON != "false"', true],
  ['FLOW == "12.50" && "13" > FLOW', true],
  ['FLOW == "much"', false],
  ['"007" == "7"', false],
  ['"a" == "A"', false],
  ["ON == 1", false],
  ['"2024/01/30".CompareTo("2024/02/01") == "-1"', true],
  ['DAY == "2024/01/31" && DAY < "2024-01-31T00:00:01Z"', true],
  // No value.
  ['NONE == "" && NONE == null && NONE != 0 && NONE != false', true],
  ['NONE.ToLower().Contains("x")', null],
  ["NONE?.Length ?? NONE?[0] ?? 4", 4],
  ["NONE < 1 || NONE >= 1", false],
  ["NONE + 1", null],
  ["!NONE", true],
  ["Math.Max(NONE, 1)", null],
  // Members.
  ['TEXT.ToLower().Contains("d p")', true],
  ['TEXT.StartsWith("feed") || !TEXT.EndsWith("PUMP", StringComparison.OrdinalIgnoreCase)', false],
  ['TEXT.Equals("feed pump", StringComparison.OrdinalIgnoreCase)', true],
  ['TEXT.Substring(5, 2).ToUpper() + TEXT[0] + TEXT.IndexOf("P") + TEXT.Length', "PUF59"],
  ['TEXT.Replace("e", "$&").Split(" ")[0].PadLeft(8, \'0\')', "00F$&$&d"],
  ['"A;B".Split(";").Contains("B") && string.IsNullOrWhiteSpace(" ")', true],
  ['FLOW.ToString("F2") + " " + 1234.5.ToString("#,##0.0#") + " " + 7.ToString("D3")', "12.50 1,234.5 007"],
  ['0.256.ToString("P1") + (-0.01).ToString("0.0")', "25.6 %0.0"],
  ["Math.Round(2.5) + Math.Round(-3.5) + Math.Round(1.256, 2)", -0.74],
  ['Convert.ToInt32("41.7") + double.Parse("0.5")', 42.5],
  ['DAY.ToString("yyyy/MM/dd")', "2024/01/31"],
  ["DateTime.Now.ToString(\"ddd d MMMM yy 'at' h:mm:ss tt\")", "Fri 1 March 24 at 11:30:05 PM"],
  ["DAY.AddMonths(1)", "2024-02-29"],
  ["DAY.AddHours(1)", "2024-01-31T01:00:00.000Z"],
  ["(DateTime.Today - DAY).TotalDays", 30],
])("%s", (source, expected) => expect(run(source)).toBe(expected));

test.each([
  ["", 1, "Expected a value, but the expression ends"],
  ["FLOW = 1", 6, "Compare with =="],
  ["(1 + 2", 7, 'Expected ")"'],
  ["1 2", 3, "Expected an operator"],
  ['TEXT == "open', 9, "no closing"],
  ["TEXT == “x”", 9, "straight quotes"],
  ['"C:\\data"', 4, "no escape"],
  ["TEXT.Contians(1)", 6, 'Did you mean "Contains"'],
  ["TEXT.Contains()", 6, "1 to 2 arguments"],
  ["TEXT.ToLower", 6, "Write ToLower()"],
  ["FLOW.ToLower()", 6, "no ToLower on a number"],
  ["1 + FLWO", 5, 'no name "FLWO"'],
  ["1 + FLOW / 0", 10, "Division by zero"],
  ["TEXT < 1", 6, "cannot be compared"],
  ["ON && FLOW", 4, "Expected true or false"],
  ["1e308 * 10", 7, "too large"],
  ["DAY.AddYears(99999)", 5, "out of range"],
  ['DateTime.Parse("2023-02-30")', 10, "Expected a date"],
  ["Math", 1, "Expected a value"],
  // Nothing of JavaScript is within reach.
  ["TEXT.constructor", 6, "no member"],
  ["TEXT.__proto__", 6, "no member"],
  ["DAY.date", 5, "no member"],
  ['TEXT["constructor"]', 5, "Expected a number"],
  ['Math["constructor"]', 5, "no […]"],
  ["globalThis", 1, "no name"],
  ['eval("1")', 5, "Only a method"],
])("%s fails at column %i", (source, column, reason) => {
  expect(() => run(source)).toThrow(expect.objectContaining({ column, reason: expect.stringContaining(reason) }));
});

test("size, depth and results are limited", () => {
  expect(() => run(`"${"a".repeat(10_000)}"`)).toThrow("10000 characters");
  for (const deep of [
    `${"(".repeat(4000)}1${")".repeat(4000)}`,
    `${"!".repeat(9000)}ON`,
    `1${"+1".repeat(4000)}`,
    `TEXT${".Trim()".repeat(1000)}`,
  ])
    expect(() => run(deep)).toThrow("200 levels");
  const long = '"a".PadLeft(100000, "a")';
  for (const large of [`${long} + "b"`, `${long}.Replace("a", ${long})`])
    expect(() => run(large)).toThrow("100000 characters");
  expect(() => run('"".PadLeft(1e9)')).toThrow("from 0 to 100000");
});

test("a fault is shown under its place", () => {
  expect(pointAt("A = 1", new ExpressionFault(3, "No."))).toBe("Column 3: No.\n  A = 1\n    ^");
});

test("expressions can build an expression from inputs and fixed parts", () => {
  const part = (INPUT) =>
    run('(INPUT==null||INPUT=="") ? "true==true" : EXP ', {
      INPUT,
      EXP: fillExpression('TEXT.ToLower().Contains("{0}".ToLower())==true', [INPUT ?? ""]),
    });
  const joined = (operator, A, B) =>
    run(run(`A +"${operator}"+ B +"&&"+ FIXED`, { A: part(A), B: part(B), FIXED: "FLOW > 1" }));
  expect([joined("&&", "FEED", null), joined("&&", "FEED", "valve"), joined("||", "valve", "pump")]).toEqual([
    true,
    false,
    true,
  ]);
});

test("whatever is filled in stays text", () => {
  const typed = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.string({ unit: fc.constantFrom('"', "'", "\\", "{0}", "{1}", "||true||", "@", "$&") }),
  );
  const template = fc.constantFrom('"<{0}>" + "{1}"', "'<{0}>' + {1}", '@"<{0}>{1}"', '"<" + {0} + ">" + {1}');
  fc.assert(
    fc.property(template, typed, typed, (each, a, b) => run(fillExpression(each, [a, b])) === `<${a}>${b}`),
    { seed: 1, numRuns: 500 },
  );
});

test("any sequence of tokens gives a value or a fault with a column", () => {
  const piece = fc.oneof(
    fc.constantFrom(...Object.keys(PARAMETERS), "Math", "DateTime", "1", "-1", "0.5", '"a"', '""', "null"),
    fc.constantFrom(..."+-*/%<!?:,()[]", "==", "&&", "??", "?."),
    fc
      .tuple(fc.constantFrom(...MEMBERS), fc.constantFrom("", "()", "(1)", "(NONE)", '("F99")', "(DAY, 1e99)"))
      .map(([name, call]) => `.${name}${call}`),
  );
  let values = 0;
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.keys(PARAMETERS), "Math"),
      fc.array(piece, { maxLength: 4 }),
      (first, pieces) => {
        const source = [first, ...pieces].join(" ");
        try {
          expect(run(source)).not.toBeUndefined();
          values++;
        } catch (error) {
          if (!(error instanceof ExpressionFault && error.column >= 1 && error.column <= source.length + 1))
            throw error;
        }
      },
    ),
    { seed: 2, numRuns: 5000 },
  );
  expect(values).toBeGreaterThan(300);
});

test("arithmetic written with the fewest parentheses has the value of its tree", () => {
  const WORK = { "+": [1, (a, b) => a + b], "-": [1, (a, b) => a - b], "*": [2, (a, b) => a * b] };
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.nat(9).map((value) => ({ text: String(value), value, level: 3 })),
      fc.tuple(tie("tree"), fc.constantFrom(...Object.keys(WORK)), tie("tree")).map(([a, operator, b]) => {
        const [level, work] = WORK[operator];
        const side = ({ text }, isLoose) => (isLoose ? `(${text})` : text);
        return {
          text: side(a, a.level < level) + operator + side(b, b.level <= level),
          value: work(a.value, b.value),
          level,
        };
      }),
    ),
  }));
  fc.assert(
    fc.property(tree, ({ text, value }) => run(text) === value),
    { seed: 3, numRuns: 500 },
  );
});
