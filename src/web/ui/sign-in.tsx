import { Button, Center, Group, Modal, PasswordInput, Stack, Text, TextInput, Title } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { Banner } from "./banner.tsx";
import { t } from "./language.ts";
import { LanguageSwitch } from "./language-switch.tsx";
import { signIn, useSession } from "./session.ts";
import { ErrorText } from "./states.tsx";
import { useAction } from "./use-action.ts";

export function Logo({ size }: { size: number }): ReactNode {
  return <img src="/icon.svg" alt="" width={size} height={size} style={{ borderRadius: size / 4 }} />;
}

export function SignInPage(): ReactNode {
  return (
    <Center component="main" className="scroll" p="lg">
      <Stack w="100%" maw={380} gap="lg">
        <Group gap="md">
          <Logo size={52} />
          <div>
            <Title size="h2">Walkdown</Title>
            <Text c="dimmed">{t("Sign in once. Then work anywhere.")}</Text>
          </div>
        </Group>
        <SignInForm knownName="" />
        <LanguageSwitch />
      </Stack>
    </Center>
  );
}

/** Asks for a new sign-in without taking the app away, since work on the device does not need the server. */
export function SessionEndedBanner({ children }: { children: ReactNode }): ReactNode {
  const { user, hasEnded } = useSession();
  const [isOpen, setOpen] = useState(false);
  if (!hasEnded) return null;
  return (
    <>
      <Banner color="yellow" action={t("Sign in")} onAction={() => setOpen(true)}>
        {children}
      </Banner>
      <Modal opened={isOpen} onClose={() => setOpen(false)} title={t("Sign in again")}>
        <SignInForm knownName={user?.name ?? ""} onDone={() => setOpen(false)} />
      </Modal>
    </>
  );
}

function SignInForm({ knownName, onDone }: { knownName: string; onDone?(): void }): ReactNode {
  const [name, setName] = useState(knownName);
  const [password, setPassword] = useState("");
  const action = useAction();
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        action.run(() => signIn(name, password).then(onDone));
      }}
    >
      <Stack>
        <TextInput
          label={t("Name")}
          size="lg"
          autoComplete="username"
          autoCapitalize="none"
          required
          withAsterisk={false}
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
        <PasswordInput
          label={t("Password")}
          size="lg"
          autoComplete="current-password"
          required
          withAsterisk={false}
          value={password}
          onChange={(event) => setPassword(event.target.value)}
        />
        <ErrorText error={action.error} />
        <Button type="submit" size="xl" mt="xs" loading={action.busy}>
          {t("Sign in")}
        </Button>
      </Stack>
    </form>
  );
}
