import { expect, onTestFinished, test } from "vitest";
import { closedAfterTest, connectTo, POST, startRelay, startSystem } from "../../../../test/support/rfc-wire.ts";
import { CommunicationError } from "../../errors.ts";
import { createUnitId } from "../unit-id.ts";
import { ServerManager, startGatewayPeer } from "./index.ts";

// The line is cut at each frame of the protocol in turn, from the greeting to the confirmation's reply.

const UNITS = [
  ["trfc", []],
  ["trfc", ["QUEUE"]],
  ["bgrfc", []],
  ["bgrfc", ["QUEUE"]],
];

/** Keeps effects and ids together, and forgets an id at its confirmation, as the strictest receiver would. */
function receiver() {
  const effects = [];
  const known = new Set();
  return {
    effects,
    post: { description: POST, handler: ({ TEXT }, { state }) => void state.push(TEXT) },
    createState: () => [],
    units: {
      check: ({ id }) => (known.has(id) ? "committed" : "not_found"),
      commit: ({ id }, { state }) => known.add(id) && effects.push(...state),
      confirm: ({ id }) => known.delete(id),
    },
  };
}

async function untilAnswered(send, afterFailure = async () => {}) {
  for (;;) {
    try {
      return await send();
    } catch (error) {
      if (!(error instanceof CommunicationError)) throw error;
      await afterFailure();
    }
  }
}

/** Sends one unit for each place to cut, until one gets through untouched. */
async function cutEverywhere([protocol, queues], { effects }, port, connect) {
  let framesLeft = -1;
  const relay = await startRelay(port, (frame) => (framesLeft-- === 0 ? undefined : frame));
  const deliver = connect(relay);
  const expected = [];
  for (let place = 0; framesLeft < 0; place++) {
    framesLeft = place;
    // The first call needs two frames.
    const inputs = [{ TEXT: `${place} a`, ROWS: Array(200).fill({}) }, { TEXT: `${place} b` }];
    const calls = inputs.map((input) => ({ description: POST, input }));
    await deliver({ protocol, id: createUnitId(protocol), queues, calls });
    expected.push(...inputs.map(({ TEXT }) => TEXT));
  }
  expect(effects).toEqual(expected);
  expect(expected.length / 2).toBeGreaterThan(12);
}

test.each(UNITS)("a %s unit for %j reaches a system once", async (...kind) => {
  const { post, ...sap } = receiver();
  const system = await startSystem({ functions: [post], ...sap });
  await cutEverywhere(kind, sap, system.port, (relay) => async (unit) => {
    let connection;
    for (const step of ["submit", "confirm"]) {
      await untilAnswered(async () => {
        if (!connection?.isOpen) connection = await connectTo(relay);
        await connection.units[step](unit);
      });
    }
    relay.cutConnections();
  });
});

test.each(UNITS)("a %s unit for %j reaches a program once", async (...kind) => {
  const { post, ...program } = receiver();
  const gateway = await closedAfterTest(startGatewayPeer());
  const manager = new ServerManager();
  onTestFinished(() => manager.shutdown({ force: true }));
  let programs = 0;
  await cutEverywhere(kind, program, gateway.port, (relay) => async (unit) => {
    const id = `P${programs++}`;
    const parameters = { gwhost: "127.0.0.1", gwserv: relay.port, program_id: id, max_reconnect_delay: 0 };
    const server = manager.server(parameters, { handlers: { Z_POST: post }, ...program, onError() {} });
    await server.start();
    const once = (send) => () => gateway.registered(id).then(send);
    await untilAnswered(
      once(() => gateway.submit(id, unit)),
      () => untilAnswered(once(() => gateway.confirm(id, unit, { failed: true }))),
    );
    await untilAnswered(once(() => gateway.confirm(id, unit)));
    relay.cutConnections();
    await server.shutdown({ force: true });
  });
});
