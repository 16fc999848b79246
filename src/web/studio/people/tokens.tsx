import { Button, Checkbox, NativeSelect, SimpleGrid, Text, TextInput } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { type CreatedToken, SCOPES, type TokenInfo } from "../../../api/administration.ts";
import type { Page } from "../../../base/collections.ts";
import { Confirm } from "../../desk/confirm.tsx";
import { Card } from "../../desk/parts.tsx";
import { api } from "../../ui/api.ts";
import { formatMoment } from "../../ui/format.ts";
import { Loaded } from "../../ui/states.tsx";
import { useResource } from "../../ui/use-resource.ts";
import { type AccountsProps, describeRights, NO_RIGHTS, RightsInputs, type Secret, SecretDialog } from "./parts.tsx";

const LIFETIMES = [
  { value: "30d", label: "In 30 days" },
  { value: "90d", label: "In 90 days" },
  { value: "365d", label: "In a year" },
  { value: "", label: "Never" },
];

export function Tokens({ groups, onChange }: AccountsProps): ReactNode {
  const tokens = useResource<Page<TokenInfo>>("/api/tokens");
  const [isAdding, setAdding] = useState(false);
  const [doomed, setDoomed] = useState<TokenInfo>();
  const [secret, setSecret] = useState<Secret>();
  function done(created?: CreatedToken): void {
    if (created) setSecret({ title: `The token ${created.name}`, text: created.token });
    tokens.reload();
    onChange();
  }
  const tools = (
    <Button size="xs" variant="default" onClick={() => setAdding(true)}>
      Add a token
    </Button>
  );
  return (
    <Card title="API tokens" tools={tools}>
      <Loaded resource={tokens}>
        {({ items }) => (
          <>
            {items.length === 0 && (
              <div className="line faint">There is none. A token lets a program call the API.</div>
            )}
            {items.map((token) => (
              <div key={token.id} className="line">
                <div className="grow">
                  <b>{token.name}</b>
                  <div className="faint">{describeToken(token)}</div>
                </div>
                <Button
                  size="xs"
                  variant="default"
                  className="fixed"
                  aria-label={`Revoke ${token.name}`}
                  onClick={() => setDoomed(token)}
                >
                  Revoke
                </Button>
              </div>
            ))}
          </>
        )}
      </Loaded>
      {isAdding && <TokenDialog groups={groups} onDone={done} onClose={() => setAdding(false)} />}
      {doomed && (
        <Confirm
          title={`Revoke the token ${doomed.name}?`}
          label="Revoke"
          onConfirm={() => api("DELETE", `/api/tokens/${doomed.id}`).then(() => done())}
          onClose={() => setDoomed(undefined)}
        >
          <Text size="sm">Whatever uses it is refused from its next request. This cannot be undone.</Text>
        </Confirm>
      )}
      {secret && <SecretDialog secret={secret} onClose={() => setSecret(undefined)} />}
    </Card>
  );
}

function describeToken(token: TokenInfo): string {
  const { scopes, expiresAt } = token;
  const end = expiresAt && `${Date.parse(expiresAt) < Date.now() ? "expired" : "until"} ${formatMoment(expiresAt)}`;
  return [describeRights(token), scopes && `only ${scopes.join(", ")}`, end].filter(Boolean).join(" · ");
}

function TokenDialog(props: { groups: string[]; onDone(token: CreatedToken): void; onClose(): void }): ReactNode {
  const [name, setName] = useState("");
  const [rights, setRights] = useState(NO_RIGHTS);
  const [scopes, setScopes] = useState<string[]>([]);
  const [lifetime, setLifetime] = useState("90d");
  const body = { name, ...rights, scopes: scopes.length > 0 ? scopes : undefined, expiresIn: lifetime || undefined };
  return (
    <Confirm
      title="Add a token"
      label="Add"
      disabled={!name.trim()}
      onConfirm={async () => props.onDone(await api("POST", "/api/tokens", body))}
      onClose={props.onClose}
    >
      <TextInput
        label="Name"
        data-autofocus
        autoCapitalize="off"
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <RightsInputs known={props.groups} value={rights} onChange={setRights} />
      <Checkbox.Group
        label="Scopes"
        description="With none, it may call every route."
        value={scopes}
        onChange={setScopes}
      >
        <SimpleGrid cols={2} spacing="xs" mt="xs">
          {SCOPES.map((scope) => (
            <Checkbox key={scope} value={scope} label={scope} />
          ))}
        </SimpleGrid>
      </Checkbox.Group>
      <NativeSelect
        label="Expires"
        data={LIFETIMES}
        value={lifetime}
        onChange={({ target }) => setLifetime(target.value)}
      />
    </Confirm>
  );
}
