import { PasswordInput } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { t } from "../../ui/language.ts";
import { checkPassword, useSession } from "../../ui/session.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { SaveForm } from "./save-form.tsx";
import { SignOnForm } from "./sign-on-form.tsx";

/** Makes sure that whoever holds the device is still its user. */
export function PasswordForm({ onPassed }: { onPassed(): void }): ReactNode {
  const { user } = useSession();
  const [password, setPassword] = useState("");
  const checking = useAction();
  if (user?.signOn) return <SignOnForm user={user} provider={user.signOn} onPassed={onPassed} />;
  return (
    <SaveForm
      label={t("Continue")}
      busy={checking.busy}
      onSubmit={() => checking.run(() => checkPassword(password).then(onPassed))}
    >
      <ErrorText error={checking.error} />
      <PasswordInput
        size="xl"
        label={t("Password of {0}", user?.name)}
        description={t("This entry needs your password.")}
        autoComplete="off"
        data-autofocus
        value={password}
        onChange={(event) => setPassword(event.target.value)}
      />
    </SaveForm>
  );
}
