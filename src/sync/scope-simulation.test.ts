import { expect, test } from "vitest";
import { faultyNetwork, SEEDS } from "../../test/support/faulty-network.ts";
import { DIALECTS } from "../../test/support/places.ts";
import { backUp, IMPORT, member, testPlant } from "../../test/support/plant.ts";
import { seeded } from "../../test/support/random.ts";
import { idsOn, shutdownModel, WORKS } from "../../test/support/shutdown.ts";
import { MemoryStorage, openDevice, Problem } from "../device/index.ts";

const STEPS = 400;

/** Each release hides other tags from contractors, and calls the property that devices write by another name. */
function release(number) {
  const publishing = `contexts:
  All: { users: [ann] }
  North: { users: [bob], views: [North] }
  Mine: { users: [cy], views: [Mine] }
  Parts: { users: [di], views: [Plant], branches: [{ class: Package, where: { CREW: $user } }] }
rights:
  - { groups: [contractors], class: Tag, where: { NAME: hide${number % 2} }, right: none }
  - { groups: [contractors], class: Tag, properties: [SECRET], right: none }`;
  const steps = ["Tag", "Package", "Task"].map(
    (name) => `{ class: ${name}, property: NOTE${number - 1}, renameTo: NOTE${number} }`,
  );
  const migrations = number > 0 ? `migrations: { m${number}: [${steps}] }` : "";
  return shutdownModel(publishing).replaceAll("NOTE:", `NOTE${number}:`) + migrations;
}

/** What a user may read and what their device is to hold, worked out here without any of the product's rules. */
function expected(all, { name, groups }, number, chosen) {
  const byId = new Map(all.map((object) => [object.id, object]));
  const [relations, objects] = [true, false].map((wanted) => all.filter((each) => (each.class === "Feeds") === wanted));
  const ownerOf = ({ values }) => byId.get(values.PACKAGE ?? values.OWNER);
  const feeders = ({ id }, among) => among.filter(({ values }) => values.TO === id).map(({ values }) => values.FROM);
  const parentsOf = (object, among = relations) =>
    [object.values.PARENT, object.values.TAG, ownerOf(object)?.id, ...feeders(object, among)].filter(Boolean);
  const spread = (start, isNext) => {
    const ids = new Set(start.map(({ id }) => id));
    for (let size = -1; size < ids.size; ) {
      size = ids.size;
      for (const object of objects) if (isNext(object, ids)) ids.add(object.id);
    }
    return ids;
  };
  const withRelations = (ids) =>
    [
      ...ids,
      ...relations.filter(({ values }) => ids.has(values.FROM) && ids.has(values.TO)).map(({ id }) => id),
    ].sort();
  const isTag = (object) => ["Tag", "Panel"].includes(object.class);
  const isBelow = (object, ids) => parentsOf(object).some((id) => ids.has(id));
  const isPart = (object, ids) => ids.has(ownerOf(object)?.id);
  const assigned = objects.filter(({ values }) => values.CREW?.toLowerCase() === name);
  const placed = {
    ann: () => new Set(objects.map(({ id }) => id)),
    bob: () =>
      spread(
        objects.filter(({ values }) => values.CODE === "north"),
        isBelow,
      ),
    cy: () => spread([...assigned, ...assigned.flatMap(({ values }) => byId.get(values.TAG) ?? [])], isPart),
    di: () =>
      spread(
        objects.filter((each) => isTag(each) && parentsOf(each).length === 0),
        isBelow,
      ),
  }[name]();
  const isHidden = (object) =>
    !!object &&
    groups.includes("contractors") &&
    (object.values.NAME === `hide${number % 2}` || isHidden(ownerOf(object)));
  const readable = new Set([...placed].filter((id) => !isHidden(byId.get(id))));
  if (name !== "di") return { readable: withRelations(readable), held: withRelations(readable) };

  const seen = objects.filter(({ id }) => readable.has(id));
  const links = relations.filter(({ values }) => readable.has(values.FROM) && readable.has(values.TO));
  const among = (ids) => seen.filter(({ id }) => ids.includes(id));
  const above = (object) => parentsOf(object, links).filter((id) => readable.has(id));
  const branches = spread(
    [...among(chosen.branches), ...assigned.filter(({ id }) => readable.has(id))],
    (object, ids) => readable.has(object.id) && above(object).some((id) => ids.has(id)),
  );
  const ways = spread(among([...chosen.branches, ...chosen.levels]), ({ id }, ids) =>
    [...ids].some((each) => above(byId.get(each)).includes(id)),
  );
  const listed = seen.filter(
    (each) =>
      ways.has(each.id) ||
      assigned.some(({ values }) => values.TAG === each.id) ||
      (isTag(each) && parentsOf(each, links).length === 0) ||
      above(each).some((id) => chosen.levels.includes(id)),
  );
  const parts = spread(listed, (object, ids) => readable.has(object.id) && isPart(object, ids));
  return { readable: withRelations(readable), held: withRelations(new Set([...branches, ...parts])) };
}

const RUNS = DIALECTS.flatMap((dialect) => SEEDS.map((seed) => [dialect, seed, seed % 2 === 0]));

test.each(RUNS)(
  "through moves, deletions, new rights and releases, each device holds just what is its own (%s, seed %i, restores: %s)",
  async (dialect, seed, restores) => {
    const random = seeded(seed);
    const network = faultyNetwork(random);
    const plant = await testPlant(dialect, { model: release(0), objects: WORKS });
    const releaseNow = async () => (await plant.sql("select release from server_state"))[0].release - 1;
    const any = async (...classes) =>
      random.pick((await plant.stored()).filter((object) => classes.includes(object.class)));
    const unlessRefused = (promise) =>
      promise.catch((error) => expect(error instanceof Problem || error.isNetwork, error.stack).toBe(true));
    const write = (object, values) => unlessRefused(plant.write([{ id: object.id, class: object.class, values }]));
    let made = 0;
    const create = (className, values) => write({ id: `made${made++}`, class: className }, { CODE: "made", ...values });

    const office = {
      move: async () => write(await any("Tag"), { PARENT: (await any("Tag")).id }),
      assign: async () => write(await any("Package"), { CREW: random.pick(["cy", "di", null]) }),
      retarget: async () => write(await any("Package"), { TAG: (await any("Tag")).id }),
      hide: async () => write(await any("Tag"), { NAME: random.pick(["hide0", "hide1", null, null]) }),
      tag: async () => create("Tag", { PARENT: (await any("Tag")).id, SECRET: "combination" }),
      photo: async () => create("Photo", { OWNER: (await any("Tag", "Check")).id }),
      feed: async () => create("Feeds", { FROM: (await any("Tag")).id, TO: (await any("Tag")).id }),
      async delete() {
        const { id } = await any("Tag", "Feeds", "Photo");
        if (!(id in WORKS)) await unlessRefused(plant.repository.write((writer) => writer.delete(id, IMPORT)));
      },
    };
    const workInOffice = () => random.pick(Object.values(office))();

    const phones = ["ann", "bob", "cy", "di"].map((name) => ({
      user: member(name),
      storage: new MemoryStorage(),
      entered: [],
      reverted: [],
    }));
    let isBusy = true;
    const leaks = [];
    const start = async (phone) => {
      const { pull, push } = plant.transportFor(phone.user);
      async function checkedPull(request) {
        const page = await pull(request);
        const { readable } = expected(await plant.stored(), phone.user, await releaseNow(), {
          branches: [],
          levels: [],
        });
        const isSecret = ({ values }) => phone.user.groups.length > 0 && "SECRET" in values;
        leaks.push(...page.objects.filter((object) => !readable.includes(object.id) || isSecret(object)));
        return page;
      }
      const line = network.wrap({ pull: checkedPull, push });
      // The plant goes on changing between the pages of a download.
      async function pullWhileBusy(request) {
        if (isBusy && random.below(6) === 0) await workInOffice();
        return line.pull(request);
      }
      phone.device = await openDevice({
        url: "",
        storage: phone.storage,
        transport: { ...line, pull: pullWhileBusy },
        pageSize: 3,
      });
    };
    async function checkAll() {
      [isBusy, network.isCalm] = [false, true];
      for (let round = 0; round < 2; round++) for (const { device } of phones) await device.sync();
      const all = await plant.stored();
      for (const { device, user, storage } of phones) {
        const { holdings = [] } = (await storage.read(0)).state;
        const ids = (isBranch) => holdings.filter((each) => each.isBranch === isBranch).map(({ id }) => id);
        const { held, readable } = expected(all, user, await releaseNow(), { branches: ids(true), levels: ids(false) });
        const has = idsOn(device);
        // Lacking an object's feeder, a device cannot tell it from a root, and may keep it.
        if (user.name === "di")
          expect([held.filter((id) => !has.includes(id)), has.filter((id) => !readable.includes(id))]).toEqual([
            [],
            [],
          ]);
        else expect(has, user.name).toEqual(held);
        const visible = ({ SECRET, ...rest }) => (user.groups.length > 0 || !SECRET ? rest : { ...rest, SECRET });
        for (const { id, values } of all)
          if (held.includes(id)) expect(device.object(id).values, id).toEqual(visible(values));
      }
      [isBusy, network.isCalm] = [true, false];
    }
    for (const phone of phones) await start(phone);

    const backups = [];
    for (let step = 0; step < STEPS; step++) {
      if (restores && step % 100 === 20) backups.push(await backUp(plant));
      if (restores && step % 130 === 110) {
        // The later ones belong to a past that the restore undoes.
        backups.length = 1 + random.below(backups.length);
        await backups.at(-1).restore();
      }
      if (step % 90 === 45) await plant.release(release((await releaseNow()) + 1));
      if (step % 25 === 24) await checkAll();
      const phone = random.pick([...phones, phones[3]]);
      const { device, user } = phone;
      const [object, entry] = device.ready ? [random.pick(device.graph.all()), random.pick(device.unsent())] : [];
      const actions = {
        office: workInOffice,
        sync: () => device.sync(),
        update: () => device.update(),
        restart: () => start(phone),
        late: async () => network.late.splice(random.below(network.late.length), 1)[0]?.(),
        groups: async () =>
          random.below(3) || user.groups.splice(0, 1, ...(user.groups.length > 0 ? [] : ["contractors"])),
        send: async () => entry && device.send(entry.id),
        revert: async () => entry && device.revert(entry.id).then(() => phone.reverted.push(entry.mutation.value)),
        level: async () => object && device.loadLevel(object.id),
        branch: async () =>
          random.below(2)
            ? device.downloadBranch((await any("Tag")).id)
            : device.dropBranch(random.pick(device.branches())?.id),
        async edit() {
          const property =
            object && device.graph.model.class(object.class).properties.find(({ name }) => name.startsWith("NOTE"));
          if (property)
            await device
              .setValue(object.id, property.name, `${user.name} ${step}`)
              .then(() => phone.entered.push(`${user.name} ${step}`));
        },
      };
      await unlessRefused(
        actions[random.pick([...Object.keys(actions), "office", "office", "edit", "edit", "edit"])](),
      );
    }
    await checkAll();
    expect(leaks).toEqual([]);

    const written = (await plant.sql("select data from history where source = 'device'")).flatMap(({ data }) =>
      Object.values(JSON.parse(data)),
    );
    for (const { device, entered, reverted } of phones) {
      for (const value of entered) {
        const kept = device.refused().find(({ mutation }) => mutation.value === value);
        const isGone = kept ? kept.refusal.code !== "too_late" : reverted.includes(value);
        expect(
          written.filter((each) => each === value),
          value,
        ).toHaveLength(isGone ? 0 : 1);
      }
    }
    expect(
      Math.min(
        written.length,
        (await plant.sql("select * from moves")).length,
        phones.flatMap((each) => each.reverted).length,
      ),
    ).toBeGreaterThan(0);
  },
);
