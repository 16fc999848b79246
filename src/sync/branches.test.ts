import { describe, expect, test } from "vitest";
import { DIALECTS } from "../../test/support/places.ts";
import { IMPORT, testPlant } from "../../test/support/plant.ts";
import { change, idsOn, shutdownModel, WORKS } from "../../test/support/shutdown.ts";
import { MemoryStorage, openDevice } from "../device/index.ts";

const plantWith = (dialect, branches = "[]", objects = WORKS) =>
  testPlant(dialect, {
    model: shutdownModel(`contexts: { Field: { groups: [technicians], views: [Plant], branches: ${branches} } }`),
    objects,
  });

describe.each(DIALECTS)("on %s", (dialect) => {
  test("a device holds the roots, the context's branches, and the levels and branches that it asks for", async () => {
    const plant = await plantWith(dialect, "[{ class: Package, where: { CREW: $user } }]");
    const storage = new MemoryStorage();
    const device = await plant.device("ann", { storage });
    expect([idsOn(device), device.covers("site"), device.covers("order", true)]).toEqual([
      ["check", "order", "pump", "reading", "site"],
      false,
      true,
    ]);

    await device.loadLevel("site");
    expect([device.covers("site"), device.covers("site", true), device.covers("south")]).toEqual([true, false, false]);
    await device.downloadBranch("fan");
    expect(idsOn(device)).toEqual([
      "blade",
      "check",
      "fan",
      "look",
      "north",
      "order",
      "other",
      "pump",
      "reading",
      "site",
      "south",
    ]);
    expect([device.branchState("blade"), device.branchState("south")]).toMatchObject([
      { id: "fan", state: "ready" },
      undefined,
    ]);

    await plant.write([
      ...change("blade", { NOTE: "changed" }),
      ...change("seal", { PARENT: "fan" }),
      ...change("fan", { PARENT: "panel" }),
    ]);
    await device.sync();
    expect([device.value("blade", "NOTE"), device.object("seal").id, device.object("panel").id]).toEqual([
      "changed",
      "seal",
      "panel",
    ]);

    await device.dropBranch("fan");
    expect(idsOn(await openDevice({ url: "", storage }))).toEqual([
      "check",
      "north",
      "order",
      "pump",
      "reading",
      "site",
      "south",
    ]);
  });

  test("a branch that is cut off shows nothing, says so, and resumes without losing what changed meanwhile", async () => {
    const plant = await plantWith(dialect);
    const line = { pagesLeft: Number.POSITIVE_INFINITY, seen: [] };
    const wrap = (transport) => ({
      ...transport,
      pull(request) {
        line.seen.push(device?.branchState("north")?.state);
        return line.pagesLeft-- > 0 ? transport.pull(request) : Promise.reject(new Error("no signal"));
      },
    });
    let device;
    device = await plant.device("ann", { wrap, pageSize: 2 });
    line.pagesLeft = 2;
    await expect(device.downloadBranch("north")).rejects.toThrow("no signal");
    expect([idsOn(device), device.progress, device.branches(), line.seen.at(-1)]).toMatchObject([
      ["site"],
      { received: 4, total: 7 },
      [{ state: "failed", error: "no signal" }],
      "downloading",
    ]);

    await plant.write([...change("pump", { NAME: "Changed" }), ...change("seal", { PARENT: "south" })]);
    line.pagesLeft = Number.POSITIVE_INFINITY;
    await device.sync();
    expect([idsOn(device), device.value("pump", "NAME")]).toEqual([
      ["check", "north", "order", "pump", "reading", "site"],
      "Changed",
    ]);
    expect(device.branches()).toMatchObject([{ state: "ready", error: undefined }]);
  });

  test("assigned work brings its asset and keeps its fault reports, and a branch whose top is gone is forgotten", async () => {
    const plant = await plantWith(dialect, "[{ class: Package, where: { CREW: $user } }]");
    const device = await plant.device();
    const fault = await device.reportFault("check");
    await device.downloadBranch("seal");
    await plant.repository.write((writer) => writer.delete("seal", IMPORT));
    await plant.write(change("other", { CREW: "ann" }));
    await device.sync();
    expect([device.object(fault).values.TAG, device.object("fan").id, device.branches()]).toEqual(["pump", "fan", []]);
    await plant.write(change("order", { CREW: "bob" }));
    await device.sync();
    expect(idsOn(device)).toEqual(["fan", "look", "other", "site"]);
    await expect(device.downloadBranch("seal")).rejects.toMatchObject({ code: "not_found" });
  });

  test("old levels make way, but not from under an unsent entry", async () => {
    const areas = Array.from({ length: 41 }, (_, index) => `a${index}`);
    const objects = Object.fromEntries(
      areas.flatMap((id) => [
        [id, ["Tag"]],
        [`${id}-child`, ["Tag", { PARENT: id }]],
      ]),
    );
    const plant = await plantWith(dialect, "[]", objects);
    const device = await plant.device();
    await device.loadLevel("a0");
    await device.setValue("a0-child", "NOTE", "unsent");
    for (const id of areas) await device.loadLevel(id);
    expect([device.covers("a0"), device.value("a0-child", "NOTE")]).toEqual([false, "unsent"]);
    await device.sync();
    expect([device.object("a0-child"), device.graph.size, (await plant.valuesOf("a0-child")).NOTE]).toEqual([
      undefined,
      81,
      "unsent",
    ]);
  });

  test("the server lists levels with their counts, and finds a code that the device lacks", async () => {
    const objects = {
      ...WORKS,
      photo: ["Photo", { OWNER: "pump" }],
      tag: ["Tag", { CODE: "Ä%_1", SECRET: "04:A2:9F:11" }],
    };
    const api = await (await (await plantWith(dialect, "[]", objects)).serve()).as({
      name: "ann",
      groups: ["technicians"],
    });
    expect((await api.get("/api/objects/north/children")).items).toMatchObject([
      { id: "pump", children: 2, documents: 1 },
    ]);
    const first = await api.get("/api/objects/pump/children?limit=1");
    const second = await api.get(`/api/objects/pump/children?limit=1&cursor=${first.next}`);
    expect([first.items[0].id, second.items[0].id, second.next]).toEqual(["order", "seal", null]);
    expect((await api.get("/api/objects/pump/parents")).items).toMatchObject([{ id: "north" }]);
    for (const code of ["ä%_1", "04a29f11", "04 A2 9F 11"]) {
      expect((await api.get(`/api/scan?code=${encodeURIComponent(code)}`)).items, code).toMatchObject([{ id: "tag" }]);
    }
    expect((await api.get("/api/scan?code=%25")).items).toEqual([]);
  });
});
