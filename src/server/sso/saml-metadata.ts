import type { SamlPartner } from "../../auth/sso/saml.ts";
import { type Element, parseSettingsXml } from "../../exchange/xml/tree.ts";

const REDIRECT_BINDING = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect";

/** What an identity provider's metadata says of it. `issuer` chooses among several in one file. */
export function readSamlMetadata(text: string, issuer: string | undefined): SamlPartner {
  const entities = within(parseSettingsXml(text), "EntityDescriptor").flatMap((entity) => {
    const id = entity.attributes.get("entityID");
    const [role] = within(entity, "IDPSSODescriptor");
    return id && role && (issuer ?? id) === id ? { id, role } : [];
  });
  const [entity, another] = entities;
  if (!entity) throw new Error(`It describes no identity provider${issuer ? ` "${issuer}"` : ""}.`);
  if (another) throw new Error('It describes several identity providers. Choose one with "issuer".');

  const signOnUrl = within(entity.role, "SingleSignOnService")
    .find(({ attributes }) => attributes.get("Binding") === REDIRECT_BINDING)
    ?.attributes.get("Location");
  if (!signOnUrl) throw new Error("It has no SingleSignOnService with the HTTP-Redirect binding.");

  const certificates = within(entity.role, "KeyDescriptor")
    .filter(({ attributes }) => attributes.get("use") !== "encryption")
    .flatMap((key) => within(key, "X509Certificate"))
    .map((each) => `-----BEGIN CERTIFICATE-----\n${each.text.replace(/\s/g, "")}\n-----END CERTIFICATE-----`);
  if (certificates.length === 0) throw new Error("It has no signing certificate.");
  return { issuer: entity.id, signOnUrl, certificates };
}

function within(element: Element, name: string): Element[] {
  return element.name === name ? [element] : element.children.flatMap((child) => within(child, name));
}
