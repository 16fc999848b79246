import { expect, test } from "vitest";
import { exchanging } from "../../../test/support/exchange.ts";
import { importInput } from "../import/import.ts";
import { bytesInput, MAX_FILE_BYTES } from "../input.ts";
import { parseSettingsXml } from "./tree.ts";

const FILE = `<UbikXMLData>
  <List kind="new"><Item code="A"><kind>pump</kind></Item><Item code="B"><Item code="C"/></Item><site>N</site></List>
  <Other><Item code="D"/></Other>
  <List><Item code="E"><kind>pump</kind></Item></List>
</UbikXMLData>`;

test.each([
  ["List/Item", "ABE", true],
  ["*/Item", "ABDE", true],
  ["List[@kind='new']/Item", "AB", true],
  ["List/Item[kind='pump']", "AE", true],
  ["List[site='N']/Item", "AB", true],
  ["List//Item", "ABCE", true],
  ["//Item", "ABCDE", false],
  ["Other/Item | List/Item", "D", false],
])("the Path %s finds %s, and is streamed: %s", async (path, codes, isStreamed) => {
  const { repository, content } = await exchanging("classes: { Tag: { properties: { CODE: { type: string } } } }");
  const root = parseSettingsXml(
    `<UbikXMLMap><Import><Tag MetaClass="Tag" Path="${path}"><Identifier><code>CODE</code></Identifier></Tag></Import></UbikXMLMap>`,
  );
  const settings = { mapping: { name: "map", root }, user: "planner" };
  const input = bytesInput("a.xml", Buffer.from(FILE));
  expect((await importInput(repository, input, settings)).errors).toEqual([]);
  expect(Object.keys(await content()).sort()).toEqual([...codes]);
  const asIfHuge = importInput(repository, { ...input, size: MAX_FILE_BYTES + 1 }, settings);
  expect(
    await asIfHuge.then(
      ({ unchanged }) => unchanged,
      ({ code }) => code,
    ),
  ).toBe(isStreamed ? codes.length : "too_large");
});
