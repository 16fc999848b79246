import { Button, Modal, PasswordInput, Stack, Text } from "@mantine/core";
import { type ReactNode, useEffect, useState } from "react";
import type { Labelled, SignedInUser } from "../../api/session.ts";
import { Problem } from "../../base/problem.ts";
import { Banner } from "./banner.tsx";
import { problemText, t } from "./language.ts";
import { useObservable } from "./observable.ts";
import { hasPin, keepPin } from "./password-check.ts";
import { refreshSession } from "./session.ts";
import { arrival, connectTo, hasProof, signOnFault, signOnWith, spendProof } from "./sign-on.ts";
import { ErrorText } from "./states.tsx";
import { useAction } from "./use-action.ts";

const SHORTEST_PIN = 6;
const CONNECTION_CHECK_MS = 60_000;

export const WRAPPING_BUTTON = { size: "xl", px: "md", styles: { label: { whiteSpace: "normal" } } } as const;

/** What single sign-on has to tell or ask a signed-in user. */
export function SignOnNotices({ user }: { user: SignedInUser }): ReactNode {
  const fault = useObservable(signOnFault);
  const missing = user.connections?.find(({ isConnected }) => !isConnected);
  const hasConnections = user.connections !== undefined;
  // A token can run out while the app stays open.
  useEffect(() => {
    if (!hasConnections) return undefined;
    const timer = setInterval(() => document.hidden || refreshSession(), CONNECTION_CHECK_MS);
    return () => clearInterval(timer);
  }, [hasConnections]);
  return (
    <>
      {fault && (
        <Banner color="red" action={t("Close")} onAction={() => signOnFault.set(undefined)}>
          {fault}
        </Banner>
      )}
      {missing && !fault && <ConnectBanner system={missing} />}
      {user.signOn?.allowsPin && user.reauthenticates && <PinDialog user={user.id} provider={user.signOn} />}
    </>
  );
}

function ConnectBanner({ system }: { system: Labelled }): ReactNode {
  const { run, error } = useAction();
  return (
    <Banner color="yellow" action={t("Connect")} onAction={() => run(() => connectTo(system.name))}>
      {error ? problemText(error) : t("Connect to {0}, so that your work arrives there in your name.", system.label)}
    </Banner>
  );
}

export function ConfirmButton({
  provider,
  variant,
}: {
  provider: Labelled;
  variant?: "default" | "filled";
}): ReactNode {
  const { run, busy, error } = useAction();
  return (
    <>
      <ErrorText error={error} />
      <Button
        {...WRAPPING_BUTTON}
        variant={variant ?? "filled"}
        loading={busy}
        onClick={() => run(() => signOnWith(provider.name, "confirm"))}
      >
        {t("Confirm with {0}", provider.label)}
      </Button>
    </>
  );
}

/** Opens on the return from a provider, which is when there is a network to prove the user with. */
function PinDialog({ user, provider }: { user: string; provider: Labelled }): ReactNode {
  const [isOpen, setOpen] = useState(
    () =>
      isSecureContext &&
      (arrival?.purpose === "confirm" ? hasProof(user) : arrival?.purpose === "signIn" && !hasPin(user)),
  );
  const [isProved, setProved] = useState(() => hasProof(user));
  const [pin, setPin] = useState("");
  const saving = useAction();
  const close = (): void => setOpen(false);

  async function save(): Promise<void> {
    if (!hasProof(user)) return setProved(false);
    if (pin.length < SHORTEST_PIN) throw new Problem("invalid_value", t("Use at least {0} digits.", SHORTEST_PIN));
    await keepPin(user, pin);
    spendProof();
    close();
  }

  return (
    <Modal opened={isOpen} onClose={close} title={t("Choose a PIN")} withCloseButton={false}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          saving.run(save);
        }}
      >
        <Stack>
          <Text>{t("Some entries need proof that it is you. A PIN gives it with no network, on this device.")}</Text>
          {isProved ? (
            <>
              <PasswordInput
                size="xl"
                label={t("New PIN")}
                inputMode="numeric"
                autoComplete="off"
                data-autofocus
                value={pin}
                onChange={(event) => setPin(event.target.value)}
              />
              <ErrorText error={saving.error} />
              <Button type="submit" size="xl" loading={saving.busy}>
                {t("Save")}
              </Button>
            </>
          ) : (
            <ConfirmButton provider={provider} />
          )}
          <Button size="xl" variant="default" onClick={close}>
            {t("Not now")}
          </Button>
        </Stack>
      </form>
    </Modal>
  );
}
