import {
  Button,
  Center,
  Divider,
  Group,
  Loader,
  Modal,
  PasswordInput,
  Stack,
  Text,
  TextInput,
  Title,
} from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { Labelled } from "../../api/session.ts";
import { Banner } from "./banner.tsx";
import { t } from "./language.ts";
import { LanguageSwitch } from "./language-switch.tsx";
import { useObservable } from "./observable.ts";
import { signIn, useSession } from "./session.ts";
import { signOnFault, signOnWith, useSignInMethods } from "./sign-on.ts";
import { SignOnNotices, WRAPPING_BUTTON } from "./sign-on-notices.tsx";
import { ErrorText, Loading } from "./states.tsx";
import { useAction } from "./use-action.ts";

export function Logo({ size }: { size: number }): ReactNode {
  return <img src="/icon.svg" alt="" width={size} height={size} style={{ borderRadius: size / 4 }} />;
}

export function SignInPage(): ReactNode {
  const { isArriving } = useSession();
  const fault = useObservable(signOnFault);
  if (isArriving) return <Loading />;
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
        <ErrorText error={fault} />
        <SignInChoices knownName="" />
        <LanguageSwitch />
      </Stack>
    </Center>
  );
}

/** Asks for a new sign-in without taking the app away, since work on the device does not need the server. */
export function SessionEndedBanner({ children }: { children: ReactNode }): ReactNode {
  const { user, hasEnded } = useSession();
  const [isOpen, setOpen] = useState(false);
  const fault = useObservable(signOnFault);
  if (!hasEnded) return user && <SignOnNotices user={user} />;
  return (
    <>
      <ErrorText error={fault} />
      <Banner color="yellow" action={t("Sign in")} onAction={() => setOpen(true)}>
        {children}
      </Banner>
      <Modal opened={isOpen} onClose={() => setOpen(false)} title={t("Sign in again")}>
        <SignInChoices knownName={user?.name ?? ""} onDone={() => setOpen(false)} />
      </Modal>
    </>
  );
}

interface SignInProps {
  knownName: string;
  onDone?(): void;
}

function SignInChoices(props: SignInProps): ReactNode {
  const methods = useSignInMethods();
  if (!methods) return <Loader mx="auto" />;
  const hasProviders = methods.providers.length > 0;
  return (
    <Stack>
      {methods.providers.map((provider) => (
        <ProviderButton key={provider.name} provider={provider} />
      ))}
      {methods.passwords && hasProviders && (
        <Divider my="xs" label={<Text c="dimmed">{t("or with a password")}</Text>} />
      )}
      {methods.passwords && <SignInForm {...props} isSecondary={hasProviders} />}
    </Stack>
  );
}

function ProviderButton({ provider }: { provider: Labelled }): ReactNode {
  const { run, busy, error } = useAction();
  return (
    <>
      <Button {...WRAPPING_BUTTON} loading={busy} onClick={() => run(() => signOnWith(provider.name, "signIn"))}>
        {t("Sign in with {0}", provider.label)}
      </Button>
      <ErrorText error={error} />
    </>
  );
}

function SignInForm({ knownName, onDone, isSecondary }: SignInProps & { isSecondary: boolean }): ReactNode {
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
        <Button type="submit" size="xl" mt="xs" variant={isSecondary ? "default" : "filled"} loading={action.busy}>
          {t("Sign in")}
        </Button>
      </Stack>
    </form>
  );
}
