import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { batchReply, METADATA, pumpService, refusal, SERVICE } from "../../../test/support/odata.ts";
import { failureOf, sapAt } from "../../../test/support/sap-http.ts";
import { ODataClient, ODataError, readMetadata } from "./index.ts";
import { prepareRequest } from "./requests.ts";

const MODELS = { 2: readMetadata(METADATA[2]), 4: readMetadata(METADATA[4]) };
const GUID = "0050569a-1b2c-1edd-8899-aabbccddeeff";
const PUMP = {
  Id: "0001",
  Weight: "12345678901234567890.125",
  Hours: "9007199254740993",
  Flow: 1.5,
  Runs: true,
  Guid: GUID,
  Photo: "+/8=",
  Changed: "2026-03-01T08:30:00.000Z",
  Built: "1969-12-31",
  Starts: "00:50:23",
};
const ON_THE_WIRE = {
  2: { ...PUMP, Flow: "1.5", Changed: "/Date(1772353800000+0000)/", Built: "/Date(-86400000)/", Starts: "PT00H50M23S" },
  4: { ...PUMP, Photo: "-_8", Changed: "2026-03-01T08:30:00Z" },
};

const address = (version, request) => decodeURIComponent(prepareRequest(MODELS[version], request).path);

async function connected(version, answer) {
  const service = await pumpService(version, answer);
  return { ...service, client: await ODataClient.open(sapAt(service.url, { client: "100" }), SERVICE) };
}

describe.each([2, 4])("v%i", (version) => {
  const entity = (values) => (version === 2 ? { d: values } : values);
  const page = (rows, next) =>
    version === 2
      ? { d: { results: rows, __next: next, __count: "3" } }
      : { value: rows, "@odata.nextLink": next, "@odata.count": 3 };

  test("values have one form, whatever the version spells", async () => {
    const { client, calls } = await connected(version, ({ body }) => ({ status: 201, body: entity(JSON.parse(body)) }));
    const values = { ...PUMP, to_Part: [{ Place: 1 }] };
    expect((await client.send({ create: "Pumps", values })).value).toEqual(values);
    expect(JSON.parse(calls[0].body)).toEqual({ ...ON_THE_WIRE[version], to_Part: [{ Place: 1 }] });
  });

  test("a stale CSRF token is fetched anew, and the write runs once", async () => {
    const { client, calls, sessions, requests } = await connected(version, () => ({ status: 204 }));
    const write = () => client.send({ update: "Pumps", key: "1", values: {}, etag: 'W/"7"' });
    await Promise.all([write(), write()]);
    sessions.clear();
    await write();
    expect(calls.map(({ method, headers }) => `${method} ${headers["if-match"]}`)).toEqual(
      Array(3).fill('PATCH W/"7"'),
    );
    expect(requests.filter(({ headers }) => headers["x-csrf-token"] === "Fetch")).toHaveLength(2);
  });

  test("pages are followed on the configured host, whichever one their links name", async () => {
    const links = ["Pumps?$skiptoken=1", `http://127.0.0.1:1${SERVICE}/Pumps?$skiptoken=2`];
    const { client, calls } = await connected(version, ({ query: { $skiptoken = 0 } }) => ({
      body: page([{ Id: String($skiptoken) }], links[$skiptoken]),
    }));
    const ids = [];
    for await (const { Id } of client.list("Pumps")) ids.push(Id);
    expect([ids, calls[2].query]).toEqual([["0", "1", "2"], { $skiptoken: "2", "sap-client": "100" }]);
    expect((await client.page({ read: "Pumps", count: true })).count).toBe(3);
    links[1] = links[0];
    await expect((await client.page({ read: "Pumps" })).next()).rejects.toThrow("lead in a circle");
  });

  test("a function's result is typed, and keeps digits that JSON's numbers would lose", async () => {
    const body = version === 2 ? '{"d":{"Total":"123456789012.123456"}}' : '{"value":123456789012.123456}';
    const { client, calls } = await connected(version, () => ({ body }));
    expect((await client.send({ call: "Total", values: { Since: "2026-03-01" } })).value).toBe("123456789012.123456");
    expect(calls[0].method).toBe("GET");
  });

  test("a batch gives each part its results or its refusal", async () => {
    const parts = [
      { status: 200, body: page([{ Id: "1" }]) },
      [{ status: 201, body: entity({ Id: "2" }) }, { status: 204 }],
      refusal(400, "IS/001", "Locked"),
    ];
    const { client, calls } = await connected(version, () => batchReply(parts));
    const create = { create: "Pumps", values: { Name: "a\r\n--b" } };
    const repeatable = { id: GUID, firstSent: new Date(0) };
    const results = await client.batch([{ read: "Pumps" }, [create, { delete: "Pumps", key: "3" }], create, create], {
      repeatable,
    });
    expect(results).toMatchObject([
      [{ value: [{ Id: "1" }] }],
      [{ value: { Id: "2" } }, { value: null }],
      { name: "ODataError", message: "Locked" },
      { name: "CommunicationError", wasSent: true },
    ]);
    const [{ body, headers }] = calls;
    expect(body.match(/boundary=changeset/g)).toHaveLength(3);
    expect([headers.requestid, new Set(body.match(/Repeatability-Request-ID: .*/g)).size]).toEqual(
      version === 2 ? [GUID.replaceAll("-", "").toUpperCase(), 0] : [undefined, 4],
    );
  });

  test("a text stays one value in a key and in a filter", () => {
    const text = fc.string({ unit: fc.constantFrom(..."'\"()&?#/\\%+=, \r\nä."), minLength: 1, maxLength: 18 });
    const staysText = (value) => {
      const { path } = prepareRequest(MODELS[version], {
        read: "Pumps",
        key: value,
        link: "to_Part",
        filter: { Pump: value },
      });
      const { pathname, searchParams } = new URL(`http://host/${path}`);
      const [, set, link] = pathname.split("/").map(decodeURIComponent);
      const unquoted = (pattern, literal) => pattern.exec(literal)[1].replaceAll("''", "'");
      expect([link, [...searchParams.keys()]]).toEqual(["to_Part", ["$filter"]]);
      expect(unquoted(/^Pumps\('((?:[^']|'')*)'\)$/, set)).toBe(value);
      expect(unquoted(/^Pump eq '((?:[^']|'')*)'$/, searchParams.get("$filter"))).toBe(value);
    };
    fc.assert(fc.property(text, staysText), { seed: 1 });
  });

  test.each([
    [{ read: "Pump" }, 'no entity set "Pump". Did you mean "Pumps"?'],
    [{ create: "Pumps", values: { to_Part: [{}, { Place: "x" }] } }, "to_Part[2]-Place: "],
    [{ create: "Pumps", values: { Name: "x".repeat(41) } }, "the field holds 40"],
    [{ create: "Pumps", values: { Weight: 0.0001 } }, "Weight: "],
    [{ create: "Pumps", values: { name: "a" } }, 'Did you mean "Name"?'],
    [{ create: "Pumps", values: { "to_Part/Place": 1 } }, 'no property "to_Part/Place"'],
    [{ update: "Parts", key: "1", values: {} }, "The key lacks Place"],
    [{ delete: "Pumps", key: "" }, "The key lacks Id"],
    [{ delete: "Pumps", key: "1", etag: "a\r\nb: c" }, "HTTP cannot carry"],
    [{ read: "Pumps", filter: { Weight: "1 or true" } }, "not a number"],
    [{ read: "Pumps", filter: { Id: { ne: "" } } }, "is not text"],
    [{ read: "Pumps", filter: { "Id like": "a" } }, 'no operator "like"'],
    [{ read: "Pumps", filter: { Id: [] } }, "is empty"],
    [{ read: "Pumps", orderBy: ["Id; drop"] }, "no property"],
    [{ call: "Stop" }, 'no function or action "Stop"'],
  ])("%j is refused", (request, reason) => {
    expect(() => address(version, request)).toThrow(reason);
  });
});

test.each([
  [{ read: "Parts", key: { Place: 2, Pump: "1" } }, "Parts(Pump='1',Place=2)", "Parts(Pump='1',Place=2)"],
  [
    { read: "Pumps", filter: { "Weight gt": 5, Built: "2026-03-01", or: [{ "Name contains": "a" }, { Guid: GUID }] } },
    `Pumps?$filter=Weight gt 5.000M and Built eq datetime'2026-03-01T00:00:00' and (substringof('a',Name) or Guid eq guid'${GUID}')`,
    `Pumps?$filter=Weight gt 5.000 and Built eq 2026-03-01 and (contains(Name,'a') or Guid eq ${GUID})`,
  ],
  [
    { read: "Pumps", filter: { "Changed ge": "2026-03-01T09:30:00+01:00", not: { Id: ["1", "2"], Name: null } } },
    "Pumps?$filter=Changed ge datetimeoffset'2026-03-01T08:30:00Z' and not ((Id eq '1' or Id eq '2') and Name eq null)",
    "Pumps?$filter=Changed ge 2026-03-01T08:30:00Z and not ((Id eq '1' or Id eq '2') and Name eq null)",
  ],
  [
    { read: "Pumps", select: ["Id"], expand: ["to_Part/to_Pump"], count: true },
    "Pumps?$select=Id,to_Part&$expand=to_Part/to_Pump&$inlinecount=allpages",
    "Pumps?$select=Id&$expand=to_Part($expand=to_Pump)&$count=true",
  ],
  [{ call: "Start", set: "Pumps", key: "1", values: { Note: "a" } }, "Start?Id='1'&Note='a'", "Pumps('1')/plant.Start"],
  [
    { call: "Total", values: { Since: "20260301" } },
    "Total?Since=datetime'2026-03-01T00:00:00'",
    "Total(Since=2026-03-01)",
  ],
])("the address of %j", (request, v2, v4) => {
  expect([address(2, request), address(4, request)]).toEqual([v2, v4]);
});

test("an empty text is no number, and no date", () => {
  const { body } = prepareRequest(MODELS[4], {
    create: "Pumps",
    values: { Weight: "", Built: "0000-00-00", Name: "" },
  });
  expect(JSON.parse(body)).toEqual({ Weight: null, Built: null, Name: "" });
});

test("v2's bookkeeping is dropped, its ETag kept, and a damaged value passed on", async () => {
  const d = {
    __metadata: { etag: "e1" },
    Starts: "PT0H5M",
    Built: "someday",
    to_Part: { results: [{ to_Pump: { __deferred: {} } }] },
  };
  const { client } = await connected(2, () => ({ body: { d } }));
  expect(await client.get("Pumps", "1")).toEqual({
    "@etag": "e1",
    Starts: "00:05:00",
    Built: "someday",
    to_Part: [{}],
  });
});

test("the application's message comes before Gateway's wrapper", async () => {
  const errordetails = [
    { code: "IR/001", message: "Check the unit", severity: "warning" },
    { code: "/PM/IR/028", message: "Point 7 is locked", severity: "error" },
    { code: "/IWBEP/CX_MGW_BUSI_EXCEPTION", message: "Point 7 is locked", severity: "error" },
  ];
  const error = { code: "SY/530", message: { value: "An exception was raised" }, innererror: { errordetails } };
  const bodies = [{ error }, "<error><code>A/001</code><message>In XML</message></error>", "<html>Down</html>"];
  const { client } = await connected(2, (_, number) => ({ status: 400, body: bodies[number - 1] }));
  const failure = await failureOf(client.get("Pumps", "1"));
  expect(failure).toBeInstanceOf(ODataError);
  expect(failure.messages.map((each) => `${each.type} ${each.class} ${each.number}`)).toEqual([
    "E /PM/IR 028",
    "E SY 530",
    "W IR 001",
  ]);
  await expect(client.get("Pumps", "1")).rejects.toMatchObject({ name: "ODataError", message: "In XML" });
  await expect(client.get("Pumps", "1")).rejects.toMatchObject({ name: "HttpError", httpStatus: 400 });
});

test("a page in place of JSON, or a batch that breaks off, is no success", async () => {
  const cut = batchReply([[{ status: 204 }]]);
  const replies = [{ body: "<html>Log on</html>" }, { ...cut, body: cut.body.slice(0, -10) }];
  const { client } = await connected(4, (_, number) => replies[number - 1]);
  const request = { create: "Pumps", values: {} };
  await expect(client.send(request)).rejects.toMatchObject({ wasSent: true });
  await expect(client.batch([request])).rejects.toMatchObject({ wasSent: true });
});
