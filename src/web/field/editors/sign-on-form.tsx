import { PasswordInput, Text } from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { Labelled, SignedInUser } from "../../../api/session.ts";
import { Problem } from "../../../base/problem.ts";
import { t } from "../../ui/language.ts";
import { hasPin, isPinOf } from "../../ui/password-check.ts";
import { arrival, hasProof, spendProof } from "../../ui/sign-on.ts";
import { ConfirmButton } from "../../ui/sign-on-notices.tsx";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { SaveForm } from "./save-form.tsx";

interface SignOnFormProps {
  user: SignedInUser;
  provider: Labelled & { allowsPin: boolean };
  onPassed(): void;
}

/** Stands in for the password of a user who has none here: their PIN on this device, or a visit to their provider. */
export function SignOnForm({ user, provider, onPassed }: SignOnFormProps): ReactNode {
  const [pin, setPin] = useState("");
  const [isConfirmed, setConfirmed] = useState(() => arrival?.purpose === "confirm" && hasProof(user.id));
  const checking = useAction();
  const takesPin = provider.allowsPin && hasPin(user.id);

  function passOnProof(): void {
    if (!hasProof(user.id)) return void setConfirmed(false);
    spendProof();
    onPassed();
  }

  async function passOnPin(): Promise<void> {
    if (await isPinOf(user.id, pin)) return onPassed();
    setPin("");
    const reason = hasPin(user.id) ? t("The PIN is wrong.") : t("The PIN was wrong too often, and no longer works.");
    throw new Problem("wrong_credentials", reason);
  }

  if (isConfirmed) {
    return (
      <SaveForm label={t("Continue")} onSubmit={passOnProof}>
        <Text>{t("You have just confirmed that it is you.")}</Text>
      </SaveForm>
    );
  }
  return (
    <>
      <Text>{t("This entry needs proof that it is you.")}</Text>
      <ErrorText error={checking.error} />
      {takesPin && (
        <SaveForm label={t("Continue")} busy={checking.busy} onSubmit={() => checking.run(passOnPin)}>
          <PasswordInput
            size="xl"
            label={t("PIN of {0}", user.name)}
            inputMode="numeric"
            autoComplete="off"
            required
            withAsterisk={false}
            data-autofocus
            value={pin}
            onChange={(event) => setPin(event.target.value)}
          />
        </SaveForm>
      )}
      <ConfirmButton provider={provider} variant={takesPin ? "default" : "filled"} />
    </>
  );
}
