import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { MODEL } from "../../test/support/model.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { gate, IMPORT, member, testPlant } from "../../test/support/plant.ts";
import { MemoryStorage, openDevice } from "../device/index.ts";

const ANN = member("ann", "technicians");
const nameOn = (device, id = "pump") => device.object(id).values.NAME;
const rename = (NAME, id = "pump") => [{ id, class: id === "pump" ? "Pump" : "Tag", values: { NAME } }];

/** A transport whose next reply to `method` is lost after the server has acted. */
function lossy() {
  const line = { lose: undefined };
  line.wrap = (transport) => {
    const through = (method) => async (request) => {
      const reply = await transport[method](request);
      if (line.lose !== method) return reply;
      line.lose = undefined;
      throw new Error("reply lost");
    };
    return { pull: through("pull"), push: through("push") };
  };
  return line;
}

describe.each(DIALECTS)("on %s", (dialect) => {
  describe("nothing entered is lost", () => {
    test("an edit shows at once, survives a restart, and stays on top of what is pulled", async () => {
      const plant = await testPlant(dialect);
      const storage = new MemoryStorage();
      await (await plant.device("ann", { storage })).setValue("pump", "NOTE", "leaks");
      await plant.write(rename("Renamed"));

      const transport = plant.transportFor(ANN);
      const reopened = await openDevice({ url: "", storage, transport });
      expect(reopened.unsent()).toHaveLength(1);
      const { pull } = transport;
      transport.pull = async (request) => {
        await reopened.setValue("pump", "COUNT", 2);
        return pull(request);
      };
      await reopened.sync();
      expect(reopened.object("pump").values).toMatchObject({ NAME: "Renamed", NOTE: "leaks", COUNT: 2 });
      expect(reopened.unsent()).toMatchObject([{ mutation: { property: "COUNT" } }]);
    });

    test("an edit that the disk did not take is neither confirmed nor shown", async () => {
      const storage = new MemoryStorage();
      const device = await (await testPlant(dialect)).device("ann", { storage });
      storage.write = () => Promise.reject(new Error("disk full"));
      await expect(device.setValue("pump", "NAME", "x")).rejects.toThrow("disk full");
      expect([nameOn(device), device.unsent()]).toEqual(["Feed pump", []]);
    });

    test("a refusal is kept with its reason through a lost reply, blocks nothing, and can be sent again", async () => {
      const plant = await testPlant(dialect);
      const line = lossy();
      const device = await plant.device("ann", line);
      await device.setValue("pump", "GRADE", "b");
      await device.setValue("pump", "NOTE", "leaks");
      await plant.release(
        MODEL.replace(", b: Worn", "").replace("COUNT: { type: integer }", "COUNT: { type: integer, required: true }"),
      );
      line.lose = "push";
      await expect(device.sync()).rejects.toThrow("reply lost");
      await device.sync();
      await device.sync();

      expect(device.refused()).toMatchObject([
        { mutation: { value: "b" }, refusal: { reason: expect.stringContaining("pick list") } },
      ]);
      expect(device.object("pump").values).toEqual({ CODE: "pump", NAME: "Feed pump", PARENT: "site", NOTE: "leaks" });

      await plant.release(MODEL);
      await device.retry(device.refused()[0].id);
      await device.sync();
      expect([(await plant.valuesOf("pump")).GRADE, device.refused()]).toEqual(["b", []]);
    });

    test("a slip in a script clears nothing, and a closed device takes nothing", async () => {
      const device = await (await testPlant(dialect)).device();
      await expect(device.setValue("pump", "NAME", undefined)).rejects.toThrow("Pass null");
      await device.close();
      await expect(device.setValue("pump", "NAME", "x")).rejects.toThrow("closed");
    });

    test("two tabs on one storage keep each other's entries", async () => {
      const plant = await testPlant(dialect);
      const storage = new MemoryStorage();
      const [first, second] = [await plant.device("ann", { storage }), await plant.device("ann", { storage })];
      await Promise.all([first.setValue("pump", "NOTE", "one"), second.setValue("pump", "COUNT", 2)]);
      expect((await storage.read(0)).outbox).toHaveLength(2);
      await Promise.all([first.sync(), second.sync()]);
      expect(await plant.valuesOf("pump")).toMatchObject({ NOTE: "one", COUNT: 2 });
      expect(await plant.history("pump")).toHaveLength(3);
    });
  });

  describe("each mutation applies once", () => {
    test("a resend after a lost reply does not undo a later write", async () => {
      const plant = await testPlant(dialect);
      const line = lossy();
      const device = await plant.device("ann", line);
      const id = await device.createObject("Tag", { CODE: "new" });
      await device.setValue(id, "NAME", "first");
      line.lose = "push";
      await expect(device.sync()).rejects.toThrow();
      expect(device.unsent()).toHaveLength(2);

      await plant.write(rename("later", id));
      await device.sync();
      expect([nameOn(device, id), device.refused(), device.unsent()]).toEqual(["later", [], []]);
      expect(await plant.history(id)).toHaveLength(3);
    });

    test("a mutation does not overtake its predecessor, and simultaneous repeats apply once", async () => {
      const plant = await testPlant(dialect);
      const device = await plant.device();
      await device.setValue("pump", "COUNT", 1);
      await device.setValue("pump", "COUNT", 2);
      const push = (mutations) => plant.transportFor(ANN).push({ device: device.id, mutations });
      expect(await push(device.unsent().slice(1))).toEqual({ results: [], applied: 0, outOfStep: true });
      await Promise.all([1, 2, 3, 4].map(() => push(device.unsent())));
      expect((await plant.history("pump")).slice(1).map(({ values }) => values.COUNT)).toEqual([1, 2]);
    });

    test("a device belongs to its user, and the plant to those with a context", async () => {
      const plant = await testPlant(dialect);
      const { id: device } = await plant.device("ann");
      for (const [user, code] of [
        [member("bob", "technicians"), "device_of_another_user"],
        [member("eve"), "no_context"],
      ]) {
        await expect(plant.transportFor(user).push({ device, mutations: [] })).rejects.toMatchObject({ code });
        await expect(plant.transportFor(user).pull({ device, limit: 1 })).rejects.toMatchObject({ code });
      }
    });
  });

  describe("no change is skipped", () => {
    test("a write that commits late is not passed by a later one", async () => {
      const plant = await testPlant(dialect);
      const device = await plant.device();
      const [written, commit] = [gate(), gate()];
      const slow = plant.repository.write(async (writer) => {
        await writer.write(rename("slow"), IMPORT);
        written.open();
        await commit.opened;
      });
      await written.opened;
      const quick = plant.write(rename("quick", "site"));
      await sleep(100);
      await device.sync();
      commit.open();
      await Promise.all([slow, quick]);
      await device.sync();
      expect([nameOn(device), nameOn(device, "site")]).toEqual(["slow", "quick"]);
    });

    test("a download resumes after a restart, shows nothing until complete, and catches what changed meanwhile", async () => {
      const plant = await testPlant(dialect);
      const storage = new MemoryStorage();
      const real = plant.transportFor(ANN);
      const received = [];
      let pagesLeft = 2;
      async function pull(request) {
        if (pagesLeft-- === 0) throw new Error("no signal");
        const page = await real.pull(request);
        received.push(...page.objects.map(({ id }) => id));
        return page;
      }
      const open = () => openDevice({ url: "", storage, pageSize: 2, transport: { ...real, pull } });
      await expect((await open()).sync()).rejects.toThrow("no signal");

      const device = await open();
      expect([device.ready, device.objects("Tag"), device.progress]).toMatchObject([
        false,
        [],
        { received: 4, total: 6 },
      ]);
      await plant.write(rename("Changed meanwhile"));
      await device.sync();
      expect(received).toEqual(["site", "pump", "order", "check", "reading", "note", "pump"]);
      expect([device.graph.size, nameOn(device)]).toEqual([6, "Changed meanwhile"]);
    });

    test.each(["epoch = 'restored'", "scope_version = 2", "change = 6, stamp = 'old'"])(
      "once the server has %s, the device reloads and its outbox still arrives",
      async (mark) => {
        const plant = await testPlant(dialect);
        const device = await plant.device();
        await plant.write([{ id: "lost", class: "Tag", values: { CODE: "lost" } }]);
        await device.sync();
        await device.setValue("pump", "NOTE", "entered before");

        await plant.sql("delete from objects where id = 'lost'");
        await plant.sql(`update server_state set ${mark}`);
        if (mark.includes("old")) {
          // A copy of the file keeps its epoch, and new writes carry it past the device.
          await plant.sql("delete from stamps where change > 6");
          for (const count of [1, 2, 3]) await plant.write(rename(`since ${count}`, "site"));
        }
        await device.sync();
        expect((await plant.valuesOf("pump")).NOTE).toBe("entered before");
        expect([device.object("lost"), device.unsent()]).toEqual([undefined, []]);
      },
    );

    test("a device keeps only its newest 5,000 confirmed entries", async () => {
      const storage = new MemoryStorage();
      const device = await (await testPlant(dialect)).device("ann", { storage });
      for (let count = 1; count <= 5002; count++) await device.setValue("pump", "COUNT", count);
      await device.sync();
      const { outbox } = await storage.read(0);
      expect([outbox.length, outbox[0].number, device.pending()]).toEqual([5000, 3, []]);
    });

    test("many small pulls are packed anew, and read back the same", async () => {
      const plant = await testPlant(dialect);
      const storage = new MemoryStorage();
      const device = await plant.device("ann", { storage });
      for (let round = 1; round <= 210; round++) {
        await plant.write(rename(`round ${round}`));
        await device.sync();
      }
      expect((await storage.read(0)).chunks.length).toBeLessThan(20);
      const reopened = await openDevice({ url: "", storage });
      expect([nameOn(reopened), reopened.graph.size]).toEqual(["round 210", 6]);
    });
  });

  describe("no silent overwrite", () => {
    test("different properties merge; for the same one the later arrival stands and both are kept", async () => {
      const plant = await testPlant(dialect);
      const [ann, bob] = [await plant.device("ann"), await plant.device("bob")];
      await bob.setValue("pump", "NOTE", "bob's note");
      await bob.setValue("pump", "FLOW", 2);
      await ann.setValue("pump", "FLOW", 1);
      await ann.setValue("pump", "COUNT", 5);
      for (const device of [ann, bob, ann]) await device.sync();

      expect(ann.object("pump").values).toMatchObject({ FLOW: 2, COUNT: 5, NOTE: "bob's note" });
      expect(await plant.conflicts()).toMatchObject([
        {
          title: "pump Feed pump",
          property: "FLOW",
          overwritten: { value: 1, text: "1 m³/h", user: "ann", enteredAt: expect.any(String) },
          standing: { value: 2, user: "bob", storedAt: expect.any(String) },
        },
      ]);
    });

    test("equal values, one's own earlier edits and values that one has received are no conflict", async () => {
      const plant = await testPlant(dialect);
      const [ann, bob] = [await plant.device("ann"), await plant.device("bob")];
      for (const value of [1, 2]) await ann.setValue("pump", "COUNT", value);
      await bob.setValue("pump", "COUNT", 2);
      for (const device of [ann, bob]) await device.sync();
      await bob.setValue("pump", "COUNT", 3);
      await bob.sync();
      expect(await plant.conflicts()).toEqual([]);
    });

    test("an edit that happened to agree does not hide the clash of the next", async () => {
      const plant = await testPlant(dialect);
      const [ann, bob] = [await plant.device("ann"), await plant.device("bob")];
      await ann.setValue("pump", "COUNT", 1);
      for (const value of [1, 9]) await bob.setValue("pump", "COUNT", value);
      for (const device of [ann, bob]) await device.sync();
      expect(await plant.conflicts()).toMatchObject([
        { overwritten: { value: 1, user: "ann" }, standing: { value: 9 } },
      ]);
    });

    test("an import that replaces a technician's value is a conflict, and one that replaces its own is not", async () => {
      const plant = await testPlant(dialect);
      const device = await plant.device();
      await device.setValue("pump", "NAME", "From the field");
      await device.sync();
      await plant.write(rename("From the file"));
      await plant.write(rename("From the next file"));
      expect(await plant.conflicts()).toMatchObject([
        { overwritten: { source: "device" }, standing: { value: "From the file" } },
      ]);
    });
  });
});
