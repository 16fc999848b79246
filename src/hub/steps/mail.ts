import { isRecord } from "../../base/collections.ts";
import { messageOf, Problem } from "../../base/problem.ts";
import { escapeHtml } from "../../base/words.ts";
import type { MailSource } from "../config/step-schema.ts";
import { prepare, type RemoteAction, UnknownOutcome } from "./step.ts";
import { expand, messageLink, Template, type Variables } from "./template.ts";

const ONE_ADDRESS = /^[^\s@,;:<>"()]+@[^\s@,;:<>"()]+$/;

/** Sends by SMTP. Mail servers do not drop repeats, so a lost answer stops the message. */
export function mailStep(source: MailSource, variables: Variables): RemoteAction {
  const recipients = [source.to].flat().map((address) => new Template(address, variables));
  const subject = new Template(source.subject, variables);
  const body = new Template(source.text, variables);
  const html = source.html === undefined ? undefined : new Template(source.html, variables);

  return {
    kind: "remote",
    idempotent: false,
    async run(scope) {
      const prepared = prepare(scope, () => {
        const text = body.fill(scope).trimEnd();
        const hasLink = text.includes("/cockpit/");
        return {
          // biome-ignore lint/suspicious/noTemplateCurlyInString: this is the syntax of `expand`
          server: expand("${SMTP_URL}", variables),
          mail: {
            from: variables.MAIL_FROM ?? "walkdown@localhost",
            to: recipients.map((recipient) => oneAddress(recipient.fill(scope))),
            subject: subject.fill(scope).replace(/\s+/g, " "),
            text: hasLink ? text : `${text}\n\n${messageLink(variables, scope.message.id)}`,
            html: html?.fill(scope, escapeHtml),
            messageId: `<${scope.key}@walkdown>`,
          },
        };
      });
      if (!prepared) return;

      const { createTransport } = await import("nodemailer");
      const transport = createTransport(prepared.server);
      try {
        const { accepted = [], rejected = [] } = await transport.sendMail(prepared.mail);
        scope.log.success({ class: "SMTP", number: 250, text: `Sent mail to ${accepted.join(", ")}.` });
        if (rejected.length > 0) {
          scope.log.warning({ class: "SMTP", number: 550, text: `The mail server refused ${rejected.join(", ")}.` });
        }
      } catch (error) {
        const { responseCode, syscall, code } = isRecord(error) ? error : {};
        scope.log.error({ class: "SMTP", number: Number(responseCode ?? 0), text: `Mail failed: ${messageOf(error)}` });
        const isCertain = responseCode !== undefined || syscall === "connect" || code === "EDNS" || code === "ETLS";
        if (!isCertain) throw new UnknownOutcome();
      } finally {
        transport.close();
      }
    },
  };
}

function oneAddress(text: string): string {
  if (ONE_ADDRESS.test(text.trim())) return text.trim();
  throw new Problem("invalid_value", `${JSON.stringify(text)} is not one mail address.`);
}
