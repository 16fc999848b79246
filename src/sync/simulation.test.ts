import { expect, test } from "vitest";
import { faultyNetwork, SEEDS } from "../../test/support/faulty-network.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { backUp, member, testPlant } from "../../test/support/plant.ts";
import { seeded } from "../../test/support/random.ts";
import { MemoryStorage, openDevice } from "../device/index.ts";

const STEPS = 400;
const PROPERTIES = ["NAME", "NOTE"];

const RUNS = DIALECTS.flatMap((dialect) =>
  SEEDS.flatMap((seed) => [false, true].map((restores) => [dialect, seed, restores])),
);

test.each(RUNS)(
  "devices on a faulty network end equal, with every edit applied once (%s, seed %i, restores: %s)",
  async (dialect, seed, restores) => {
    const random = seeded(seed);
    const network = faultyNetwork(random);
    const plant = await testPlant(dialect);
    const phones = ["ann", "bob", "cy", "di"].map((name) => ({
      name,
      storage: new MemoryStorage(),
      entered: [],
      values: new Map(),
    }));
    const start = async (phone) => {
      const transport = network.wrap(plant.transportFor(member(phone.name, "technicians")));
      phone.device = await openDevice({ url: "", storage: phone.storage, transport, pageSize: 3 });
    };
    for (const phone of phones) await start(phone);

    const backups = [];
    for (let step = 0; step < STEPS; step++) {
      if (restores && step % 50 === 20) backups.push(await backUp(plant));
      if (restores && step % 70 === 69) await random.pick(backups).restore();
      const phone = random.pick(phones);
      const { device } = phone;
      const action = random.pick([
        "edit",
        "edit",
        "edit",
        "create",
        "sync",
        "sync",
        "sync",
        "restart",
        "late",
        "import",
      ]);
      const value = `${phone.name} ${step}`;
      if (action === "restart") await start(phone);
      else if (action === "late") await network.late.splice(random.below(network.late.length), 1)[0]?.();
      else if (action === "import")
        await plant.write([{ id: "site", class: "Tag", values: { NAME: `import ${step}` } }]);
      else if (action === "sync" || !device.ready)
        await device.sync().catch((error) => expect(error.isNetwork, error.stack).toBe(true));
      else if (action === "create") {
        await device.createObject("Tag", { CODE: "made", NOTE: value, PARENT: random.pick(device.objects("Tag")).id });
        phone.entered.push(value);
      } else {
        const [{ id, values }, property] = [random.pick(device.objects("Tag")), random.pick(PROPERTIES)];
        await device.setValue(id, property, value);
        expect(device.object(id).values[property]).toBe(value);
        phone.entered.push(value);
        phone.values.set(value, values[property]);
      }
    }

    network.isCalm = true;
    for (const { device } of phones) await device.sync();
    for (const deliver of network.late) await deliver();
    // After a restore an edit may come back before another device's creation that it needs. Its user sends it again.
    for (let round = 0; round < (restores ? 12 : 1); round++) {
      for (const { device } of phones) {
        for (const { id } of restores ? device.refused() : []) await device.retry(id);
        await device.sync();
      }
    }
    expect(Math.min(...Object.values(network.faults)), "every kind of fault occurred").toBeGreaterThan(0);

    const byId = (objects) => objects.toSorted((a, b) => a.id.localeCompare(b.id));
    const tags = byId((await plant.objects()).filter((object) => ["Tag", "Pump"].includes(object.class)));
    const histories = await Promise.all(tags.map(({ id }) => plant.history(id)));
    const everything = histories.flat().sort((a, b) => a.change - b.change);
    for (const phone of phones) {
      await start(phone);
      expect(byId(phone.device.objects("Tag"))).toEqual(tags);
      expect([...phone.device.pending(), ...phone.device.refused()]).toEqual([]);
      const applied = everything
        .filter(({ user }) => user === phone.name)
        .map(({ values }) => values.NAME ?? values.NOTE);
      expect(restores ? applied.toSorted() : applied).toEqual(restores ? phone.entered.toSorted() : phone.entered);
    }

    if (restores) return;

    // Whoever replaced a value that was not on their screen, and not their own, must have left a conflict.
    const conflicts = (await plant.conflicts()).map(
      ({ overwritten, standing }) => `${overwritten.value} > ${standing.value}`,
    );
    expect(conflicts.length).toBeGreaterThan(0);
    for (const history of histories) {
      for (const property of PROPERTIES) {
        const writes = history.filter(({ values }) => property in values);
        for (const [index, { user, values }] of writes.slice(1).entries()) {
          const [replaced, phone] = [writes[index], phones.find(({ name }) => name === user)];
          const wasSeen = phone?.values.get(values[property]) === replaced.values[property];
          if (phone && replaced.user !== user && !wasSeen)
            expect(conflicts).toContain(`${replaced.values[property]} > ${values[property]}`);
        }
      }
    }
  },
);
