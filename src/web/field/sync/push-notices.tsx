import type { ReactNode } from "react";
import type { PushOutcome } from "../../../device/pushes.ts";
import { Banner } from "../../ui/banner.tsx";
import { plural, problemText, t } from "../../ui/language.ts";
import { useObservable } from "../../ui/observable.ts";
import { useField } from "../field-context.ts";
import { Question } from "../parts.tsx";

const NEWS = {
  content: t("New content has arrived."),
  model: t("The model is up to date, and sync is automatic."),
  maintenance: t("The server is going into maintenance. This device now works offline."),
};

function textOf({ push, error }: PushOutcome): string {
  return [error ? problemText(error) : (push.kind !== "content" || !push.message) && NEWS[push.kind], push.message]
    .filter(Boolean)
    .join(" ");
}

/** The newest notice, so that several cannot push the page off the screen. */
export function PushNotices(): ReactNode {
  const { device, sync } = useField();
  const notice = useObservable(sync.pushes.notices).at(-1);
  const question = useObservable(sync.pushes.question);
  return (
    <>
      {notice && (
        <Banner
          color={notice.error ? "red" : "blue"}
          action={t("OK")}
          onAction={() => sync.pushes.dismiss(notice.push.id)}
        >
          {textOf(notice)}
        </Banner>
      )}
      {question && (
        <Question
          title={t("Send your changes first?")}
          yes={t("Send")}
          no={t("Keep them here")}
          onYes={async () => question.answer(true)}
          onClose={() => question.answer(false)}
        >
          {textOf(question)}{" "}
          {plural(device.unsent().length, "{0} change is not sent yet.", "{0} changes are not sent yet.")}
        </Question>
      )}
    </>
  );
}
