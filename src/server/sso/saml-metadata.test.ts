import { expect, test } from "vitest";
import { readSamlMetadata } from "./saml-metadata.ts";

const key = (use, text) =>
  `<md:KeyDescriptor ${use}><KeyInfo><X509Data><X509Certificate>${text}</X509Certificate></X509Data></KeyInfo></md:KeyDescriptor>`;
const service = (binding) =>
  `<md:SingleSignOnService Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-${binding}" Location="https://id.example/${binding}"/>`;
const entity = (id, ...parts) => `<md:EntityDescriptor entityID="${id}" xmlns:md="urn:oasis:names:tc:SAML:2.0:metadata">
  <md:SPSSODescriptor>${key("", "OTHERROLE")}</md:SPSSODescriptor>
  <md:IDPSSODescriptor>${parts.join("")}</md:IDPSSODescriptor></md:EntityDescriptor>`;
const whole = (id) =>
  entity(
    id,
    key('use="encryption"', "SEALS"),
    key('use="signing"', "\n NO\n W "),
    key("", "NEXT"),
    service("POST"),
    service("Redirect"),
  );
const federation = `<EntitiesDescriptor>${whole("a")}${whole("b")}</EntitiesDescriptor>`;

test("takes the chosen provider's signing certificates, and no others", () => {
  expect(readSamlMetadata(federation, "b")).toEqual({
    issuer: "b",
    signOnUrl: "https://id.example/Redirect",
    certificates: ["NOW", "NEXT"].map((text) => `-----BEGIN CERTIFICATE-----\n${text}\n-----END CERTIFICATE-----`),
  });
});

test.each([
  [federation, undefined, /several identity providers/],
  [whole("a"), "b", /no identity provider "b"/],
  [entity("a", key("", "NOW"), service("POST")), undefined, /HTTP-Redirect/],
  [entity("a", service("Redirect")), undefined, /no signing certificate/],
])("says what is missing (%#)", (xml, issuer, message) => {
  expect(() => readSamlMetadata(xml, issuer)).toThrow(message);
});
