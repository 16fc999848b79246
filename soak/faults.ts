// Each fault resolves to whether it took effect. Most are aimed at the worst moment, since chance seldom hits it.
import { setTimeout as sleep } from "node:timers/promises";
import { atReplyTo, commitAfter } from "../test/support/line.ts";

const CONTENT_LOCK = (text) => /from "server_state".* for update/.test(text);
const PUSH = (text) => text.includes('"mutations":[');
const POSTING = (text) => text.includes('"RESULT"');
/** Longer than a worker's lease, so that the others take its messages. */
const LEASE_OVER_MS = 6000;
const OUTAGE_MS = 1000;

export const FAULTS = {
  "server killed while it holds the content lock": (world) =>
    aim(world, "database", CONTENT_LOCK, (wire, server) => {
      wire.cut();
      return server.kill();
    }),

  "server killed before it hears the ERP's answer": (world) =>
    aim(world, "erp", POSTING, (wire, server) => {
      wire.cut();
      return server.kill();
    }),

  "server vanishes with the content lock, unknown to the database": (world) =>
    aim(world, "database", CONTENT_LOCK, async (wire, server) => {
      server.database.freeze();
      const isKilled = await server.kill();
      await world.until("the database ends the vanished server's session", () => wire.far.destroyed);
      return isKilled && wire.swallowed > 0;
    }),

  "server suspended until others have taken its messages": (world) =>
    aim(world, "erp", POSTING, async (_, server) => {
      const before = await world.countTakeovers();
      const resume = server.suspend();
      await sleep(LEASE_OVER_MS);
      const isTaken = await world.soon(async () => (await world.countTakeovers()) > before);
      resume();
      return isTaken;
    }),

  "database restarted": (world) => restartDatabase(world, "fast", "database system is shut down"),

  "database crashed (immediate mode)": (world) => restartDatabase(world, "immediate", "automatic recovery in progress"),

  "database connections cut": (world) =>
    aim(world, "database", CONTENT_LOCK, (_, server) => server.database.cut().length > 0),

  "database connections half open, with the content lock": (world) =>
    aim(world, "database", CONTENT_LOCK, async (wire, server) => {
      server.database.freeze();
      await world.until("both ends give up a half-open session", () => wire.near.destroyed && wire.far.destroyed);
      return wire.swallowed > 0;
    }),

  "answer to a push's commit lost": (world) => aim(world, "database", commitAfter(/insert into "?mutations/), cut),

  "answer to a local step's commit lost": (world) => aim(world, "database", commitAfter(/insert into bookings/), cut),

  "device connections cut before a push's answer": (world) =>
    aim(world, "front", PUSH, (_, server) => server.front.cut().length > 0),

  "device connections half open before a push's answer": (world) =>
    aim(world, "front", PUSH, async (wire, server) => {
      server.front.freeze();
      await world.until("a device gives up a half-open connection", () => wire.near.destroyed);
      return wire.swallowed > 0;
    }),

  "ERP down": async (world) => {
    world.erp.faults.isDown = true;
    const isFelt = await aim(world, "erp", POSTING, () => sleep(OUTAGE_MS, true));
    world.erp.faults.isDown = false;
    return isFelt;
  },

  "ERP loses replies": async (world) => {
    const { faults, counts } = world.erp;
    const before = counts.lostReplies;
    faults.loseEvery = 2;
    const isFelt = await world.soon(() => counts.lostReplies > before);
    await sleep(OUTAGE_MS);
    faults.loseEvery = 0;
    return isFelt;
  },

  "ERP connections half open": (world) =>
    aim(world, "erp", POSTING, async (wire, server) => {
      server.erp.freeze();
      await world.until("a server gives up a half-open call", () => wire.near.destroyed);
      return wire.swallowed > 0;
    }),
};

/** Acts in place of the answer to the next request that fits, on whichever server's line of that side it comes. */
function aim({ servers, patience }, side, fits, act) {
  const lines = servers.map((server) => server[side]);
  return atReplyTo(lines, fits, (wire, line) => act(wire, servers[lines.indexOf(line)]), AbortSignal.timeout(patience));
}

function cut(wire) {
  wire.cut();
  return true;
}

function restartDatabase(world, mode, proof) {
  const count = () => world.postgres.log().split(proof).length;
  return aim(world, "database", CONTENT_LOCK, async () => {
    const before = count();
    await world.postgres.restart(mode);
    return count() > before;
  });
}
