import { once } from "node:events";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished } from "vitest";
import { testPlant } from "./plant.ts";

/**
 * A running server with these interfaces. The handler `note` records each payload in a table, in the step's
 * transaction, and fails while `failing` holds the payload's name.
 */
export async function testHub(dialect, interfaces, { handlers, mappers, ...options } = {}) {
  const failing = new Set();
  async function note({ payload, sql, log }) {
    await sql`insert into effects (name) values (${payload.name})`;
    if (failing.has(payload.name))
      log.error({ class: "M3", number: 897, text: "&1 is locked", variables: [payload.name] });
  }
  const plant = await testPlant(dialect, {
    interfaces,
    config: { handlers: { note, ...handlers }, mappers },
    ...options,
  });
  await plant.sql(`create table effects (n ${dialect === "sqlite" ? "integer primary key" : "serial"}, name text)`);
  const server = await plant.serve();
  const { api } = server;
  const message = (id) => api.get(`/api/hub/messages/${id}`);

  return {
    ...plant,
    ...server,
    failing,
    message,
    effects: async () => (await plant.sql("select name from effects order by n")).map(({ name }) => name),
    send: async (name, payload, headers) =>
      (await api.post(`/api/hub/interfaces/${name}/messages`, payload, headers)).id,
    act: (id, action, body) => api.post(`/api/hub/messages/${id}/${action}`, body),
    search: async (query = "") => (await api.get(`/api/hub/messages?${query}`)).items,

    /** Waits until the message looks like this, and gives it. */
    async reaches(id, wanted) {
      let seen;
      const look = async () => {
        seen = await message(id);
        return seen;
      };
      await expect.poll(look).toMatchObject(typeof wanted === "string" ? { status: wanted } : wanted);
      return seen;
    },
  };
}

export const logOf = ({ log }) => log.map((entry) => entry.text).join("\n");

/** A real SMTP server on loopback. With `cutAfterData` it takes a mail and then hangs up without an answer. */
export async function mailServer() {
  const mailbox = { mails: [], cutAfterData: false };
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    closeTimeout: 50,
    onRcptTo: ({ address }, _, done) =>
      done(address.startsWith("nobody") ? Object.assign(new Error("No such user"), { responseCode: 550 }) : undefined),
    async onData(stream, session, done) {
      const raw = (await text(stream)).replaceAll("=\r\n", "").replaceAll("=3D", "=");
      mailbox.mails.push({ to: session.envelope.rcptTo.map(({ address }) => address), raw });
      if (!mailbox.cutAfterData) return done();
      for (const connection of server.connections) connection.close();
    },
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  return Object.assign(mailbox, { env: { SMTP_URL: `smtp://127.0.0.1:${server.server.address().port}` } });
}
