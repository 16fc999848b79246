import { Badge, Button, Menu, Text, TextInput } from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { UserInfo, UserWithPassword } from "../../../api/administration.ts";
import type { Page } from "../../../base/collections.ts";
import { fold } from "../../../base/fold.ts";
import { Confirm } from "../../desk/confirm.tsx";
import { Card } from "../../desk/parts.tsx";
import { api } from "../../ui/api.ts";
import { Loaded } from "../../ui/states.tsx";
import { useResource } from "../../ui/use-resource.ts";
import {
  type AccountsProps,
  describeRights,
  NO_RIGHTS,
  type Rights,
  RightsInputs,
  type Secret,
  SecretDialog,
} from "./parts.tsx";

const ACTS = {
  password: { label: "New password", effect: "They are signed out everywhere, and get a generated password." },
  revoke: { label: "Revoke", effect: "They are signed out and cannot sign in. Unsent work stays on their devices." },
  allow: { label: "Allow", effect: "They can sign in again." },
};

type Dialog = { act: "edit"; user?: UserInfo } | { act: keyof typeof ACTS; user: UserInfo };

const pathOf = ({ name }: UserInfo): string => `/api/users/${encodeURIComponent(name)}`;

export function Users({ groups, onChange }: AccountsProps): ReactNode {
  const users = useResource<Page<UserInfo>>("/api/users");
  const [search, setSearch] = useState("");
  const [dialog, setDialog] = useState<Dialog>();
  const [secret, setSecret] = useState<Secret>();
  const close = (): void => setDialog(undefined);
  function done({ name, password }: UserWithPassword): void {
    if (password) setSecret({ title: `The password of ${name}`, text: password });
    users.reload();
    onChange();
  }
  const tools = (
    <>
      <TextInput
        size="xs"
        w={130}
        aria-label="Search users"
        placeholder="Search"
        value={search}
        onChange={({ target }) => setSearch(target.value)}
      />
      <Button size="xs" onClick={() => setDialog({ act: "edit" })}>
        Add a user
      </Button>
    </>
  );
  return (
    <Card title="Users" tools={tools}>
      <Loaded resource={users}>
        {({ items }) =>
          items
            .filter((user) => fold(`${user.name} ${describeRights(user)}`).includes(fold(search)))
            .map((user) => <UserLine key={user.id} user={user} onAsk={setDialog} />)
        }
      </Loaded>
      {dialog?.act === "edit" && <UserDialog user={dialog.user} groups={groups} onDone={done} onClose={close} />}
      {dialog && dialog.act !== "edit" && (
        <Confirm
          title={`${ACTS[dialog.act].label}: ${dialog.user.name}`}
          label={ACTS[dialog.act].label}
          onConfirm={async () => done(await api("POST", `${pathOf(dialog.user)}/${dialog.act}`, {}))}
          onClose={close}
        >
          <Text size="sm">{ACTS[dialog.act].effect}</Text>
        </Confirm>
      )}
      {secret && <SecretDialog secret={secret} onClose={() => setSecret(undefined)} />}
    </Card>
  );
}

function UserLine({ user, onAsk }: { user: UserInfo; onAsk(dialog: Dialog): void }): ReactNode {
  const acts: (keyof typeof ACTS)[] = [
    ...(user.hasPassword ? ["password" as const] : []),
    user.revokedAt ? "allow" : "revoke",
  ];
  return (
    <div className="line">
      <div className="grow">
        <b>{user.name}</b> {user.revokedAt && <Badge color="red">Revoked</Badge>}{" "}
        {!user.hasPassword && <Badge color="gray">Single sign-on</Badge>}
        <div className="faint">{describeRights(user)}</div>
      </div>
      <Menu position="bottom-end">
        <Menu.Target>
          <Button size="xs" variant="default" className="fixed" aria-label={`Change ${user.name}`}>
            Change
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          <Menu.Item onClick={() => onAsk({ act: "edit", user })}>Groups and rights</Menu.Item>
          {acts.map((act) => (
            <Menu.Item key={act} onClick={() => onAsk({ act, user })}>
              {ACTS[act].label}
            </Menu.Item>
          ))}
        </Menu.Dropdown>
      </Menu>
    </div>
  );
}

interface UserDialogProps {
  /** Undefined for a new one. */
  user: UserInfo | undefined;
  groups: string[];
  onDone(user: UserWithPassword): void;
  onClose(): void;
}

function UserDialog({ user, groups, onDone, onClose }: UserDialogProps): ReactNode {
  const [name, setName] = useState("");
  const [rights, setRights] = useState<Rights>(user ? { admin: user.admin, groups: user.groups } : NO_RIGHTS);
  const save = (): Promise<UserWithPassword> =>
    user ? api("PATCH", pathOf(user), rights) : api("POST", "/api/users", { name, ...rights });
  return (
    <Confirm
      title={user ? `The rights of ${user.name}` : "Add a user"}
      label={user ? "Save" : "Add"}
      disabled={!user && !name.trim()}
      onConfirm={() => save().then(onDone)}
      onClose={onClose}
    >
      {!user && (
        <TextInput
          label="Name"
          data-autofocus
          autoCapitalize="off"
          value={name}
          onChange={({ target }) => setName(target.value)}
        />
      )}
      <RightsInputs known={groups} value={rights} onChange={setRights} />
    </Confirm>
  );
}
