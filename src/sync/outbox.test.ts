import { describe, expect, test } from "vitest";
import { DIALECTS } from "../../test/support/places.ts";
import { backUp, testPlant } from "../../test/support/plant.ts";
import { change, shutdownModel, WORKS } from "../../test/support/shutdown.ts";

/** A line on which the next push is lost, loses its reply, or is held back in `late`. */
function faulty() {
  const line = { next: undefined };
  line.wrap = (transport) => ({
    ...transport,
    async push(request) {
      const fault = line.next;
      line.next = undefined;
      if (!fault) return transport.push(request);
      if (fault === "reply") await transport.push(request);
      if (fault === "late") line.late = () => transport.push(request);
      throw new Error("no answer");
    },
  });
  return line;
}

describe.each(DIALECTS)("on %s", (dialect) => {
  const start = async (options) => {
    const plant = await testPlant(dialect, { model: shutdownModel(), objects: WORKS, ...options });
    const line = faulty();
    return { plant, line, device: await plant.device("ann", line) };
  };
  const objectsOf = (entries) => entries.map(({ mutation }) => mutation.object);

  test("an update sends nothing, and a send takes along only what must go first", async () => {
    const { plant, device } = await start();
    await device.setValue("pump", "NOTE", "stays");
    await device.setValue("reading", "VALUE", 4);
    const made = await device.createObject("Tag", { CODE: "made" });
    await device.setValue("look", "VALUE", true);
    await device.setValue("order", "TAG", made);
    await device.finishPackage("order");
    await device.setValue("check", "VALUE", true);
    await plant.write(change("pump", { NAME: "Renamed" }));
    await device.update();
    expect([device.unsent().length, device.object("pump").values]).toMatchObject([
      7,
      { NAME: "Renamed", NOTE: "stays" },
    ]);

    await device.send(device.unsent()[5].id);
    expect([objectsOf(device.unsent()), device.refused()]).toEqual([["pump", "look", "check"], []]);
    expect([await plant.valuesOf("order"), await plant.valuesOf("reading")]).toMatchObject([
      { STATUS: 1, TAG: made },
      { VALUE: 4 },
    ]);
    await device.sendObject("south");
    expect(objectsOf(device.unsent())).toEqual(["pump", "check"]);
    await device.sync();
    expect((await plant.valuesOf("pump")).NOTE).toBe("stays");
  });

  test("sending one entry ahead of another that the server already has applies each once", async () => {
    const { plant, line, device } = await start();
    await device.setValue("pump", "NOTE", "first");
    line.next = "reply";
    await expect(device.sync()).rejects.toThrow();
    await plant.write(change("pump", { NOTE: "later" }));
    await device.setValue("fan", "NOTE", "second");
    await device.sendObject("fan");
    expect([(await plant.valuesOf("fan")).NOTE, objectsOf(device.unsent())]).toEqual(["second", ["pump"]]);
    await device.sync();
    expect([device.value("pump", "NOTE"), device.pending()]).toEqual(["later", []]);
  });

  test("a reverted entry has no effect, even when a request with it arrives late", async () => {
    const { plant, line, device } = await start();
    await device.setValue("pump", "NAME", "Mistake");
    await device.setValue("pump", "NOTE", "kept");
    line.next = "late";
    await expect(device.sync()).rejects.toThrow();
    await device.revert(device.unsent()[0].id);
    expect([device.object("pump").values, device.unsent().length]).toMatchObject([
      { NAME: "Feed pump", NOTE: "kept" },
      1,
    ]);
    await device.update();
    await line.late();
    await device.sync();
    expect([await plant.valuesOf("pump"), device.refused(), device.pending()]).toMatchObject([
      { NAME: "Feed pump", NOTE: "kept" },
      [],
      [],
    ]);
    expect(JSON.stringify(await plant.sql("select * from mutations"))).not.toContain("Mistake");
  });

  test("a revert that comes too late says so", async () => {
    const { line, device } = await start();
    await device.setValue("pump", "NAME", "Mistake");
    line.next = "reply";
    await expect(device.sync()).rejects.toThrow();
    await device.revert(device.unsent()[0].id);
    await device.sync();
    expect([device.value("pump", "NAME"), device.refused()]).toMatchObject([
      "Mistake",
      [{ refusal: { code: "too_late" } }],
    ]);
  });

  test("reverting a creation takes back what needs the new object", async () => {
    const { device } = await start();
    const made = await device.createObject("Tag", { CODE: "made" });
    await device.setValue("pump", "NOTE", "kept");
    await device.setValue(await device.createObject("Tag", { CODE: "below", PARENT: made }), "NOTE", "gone");
    await device.revert(device.unsent()[0].id);
    expect([objectsOf(device.unsent()), device.graph.size]).toEqual([["pump"], Object.keys(WORKS).length]);
  });

  test("what an entry depends on goes with it when it is sent, and what depends on it when it is reverted", async () => {
    const { device } = await start({ objects: { ...WORKS, next: ["Check", { PACKAGE: "order", AFTER: "check" }] } });
    await device.setValue("check", "VALUE", true);
    await device.setValue("next", "VALUE", true);
    await device.revert(device.unsent()[0].id);
    expect(device.unsent()).toEqual([]);

    await device.deleteObject(await device.createObject("Photo", { OWNER: "look" }));
    await device.setValue("look", "VALUE", true);
    await device.confirmPackage("other");
    await device.sendObject("other");
    const made = await device.createObject("Tag", { CODE: "made" });
    await device.setValue("seal", "PARENT", made);
    await device.sync();
    await device.setValue("seal", "PARENT", "pump");
    await device.deleteObject(made);
    await device.send(device.unsent()[1].id);
    expect([device.unsent(), device.refused()]).toEqual([[], []]);
  });

  test("after a restore, an update resends what had been sent and still holds back the rest", async () => {
    const { plant, device } = await start();
    const { restore } = await backUp(plant);
    await device.setValue("pump", "NOTE", "held back");
    await device.setValue("fan", "NOTE", "sent");
    await device.sendObject("fan");
    await device.setValue("blade", "NOTE", "held back");
    await restore();
    await device.update();
    expect([(await plant.valuesOf("fan")).NOTE, objectsOf(device.unsent())]).toEqual(["sent", ["pump", "blade"]]);
  });

  test("hooks add to an entry, refuse it whole, and block nothing by failing", async () => {
    const hooks = {
      async onSave({ object, previous, changed, user, content, refuse }) {
        if (!changed.includes("NOTE")) return;
        await content.update(object.id, {
          NOTE: `${object.values.NOTE.toUpperCase()} (${user.name}, was ${previous.values.NOTE})`,
        });
        if (object.values.NOTE === "rude") refuse("Be polite.");
        if (object.values.NOTE === "bug") undefined.oops();
      },
      async onFinish({ object, content, refuse }) {
        const tasks = await content.referrers(object.id);
        if (tasks.some(({ values }) => values.VALUE === undefined)) refuse("Answer every task.");
        await content.create("Fault", { CODE: "Follow-up", SOURCE: object.id });
      },
      onDelete: ({ refuse }) => refuse("Ask the planner."),
    };
    const { plant, device } = await start({ config: { hooks } });
    for (const note of ["one", "rude", "bug", "two"]) await device.setValue("pump", "NOTE", note);
    await device.finishPackage("order");
    await device.setValue("look", "VALUE", true);
    await device.finishPackage("other");
    await device.deleteObject("seal");
    await device.sync();
    expect(device.refused().map(({ refusal }) => refusal.reason)).toEqual([
      "Be polite.",
      expect.stringContaining("hook onSave failed"),
      "Answer every task.",
      "Ask the planner.",
    ]);
    expect(device.value("pump", "NOTE")).toBe("TWO (ann, was ONE (ann, was undefined))");
    expect((await plant.history("pump")).map(({ source }) => source)).toEqual([
      "import",
      "device",
      "hook",
      "device",
      "hook",
    ]);
    expect([device.objects("Fault"), await plant.conflicts()]).toMatchObject([[{ values: { SOURCE: "other" } }], []]);
  });

  test("an exclusive object is read-only until it is checked out, and an administrator can override that", async () => {
    const hooks = {
      onCheckOut: ({ user, refuse }) => user.name === "cy" && refuse("Not certified."),
      onRelease: ({ object, refuse }) => object.values.NOTE === "unsafe" && refuse("Make it safe first."),
    };
    const { plant } = await start({ config: { hooks } });
    const server = await plant.serve();
    const [ann, bob, cy] = await Promise.all(
      ["ann", "bob", "cy"].map((name) => server.connect({ name, groups: ["technicians"] })),
    );
    await expect(ann.setValue("panel", "NOTE", "x")).rejects.toThrow("Check this out");
    await ann.setValue(await ann.createObject("Panel", { CODE: "new" }), "NOTE", "Its creator holds it");
    await expect(cy.checkOut("panel")).rejects.toThrow("Not certified.");
    await expect(ann.checkOut("pump")).rejects.toThrow("classification exclusive");
    const tries = await Promise.allSettled([ann.checkOut("panel"), bob.checkOut("panel")]);
    expect(tries.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
    const [first, second] = tries[0].status === "fulfilled" ? [ann, bob] : [bob, ann];
    await expect(second.release("panel")).rejects.toThrow("has checked this out");

    await first.setValue("panel", "NOTE", "done");
    await first.release("panel");
    await first.sync();
    await second.checkOut("panel");
    await second.setValue("panel", "NOTE", "unsafe");
    await second.release("panel");
    await second.sync();
    await second.setValue("panel", "NAME", "offline");
    await (await server.connect({ name: "root", admin: true })).release("panel");
    await second.sync();
    expect(second.refused().map(({ refusal }) => refusal.reason)).toEqual([
      "Make it safe first.",
      "Check this out to change it.",
    ]);

    await plant.write(change("panel", { CHECKOUT_ENABLED: false }));
    await expect(first.checkOut("panel")).rejects.toThrow("cannot be checked out");
  });
});
