import { Modal } from "@mantine/core";
import { type ReactNode, useEffect, useEffectEvent, useRef } from "react";
import { t } from "../../ui/language.ts";
import { Observable } from "../../ui/observable.ts";

/** The number of open dialogs. Sync fetches nothing meanwhile, since that could take an object from under its editor. */
export const openDialogs = new Observable(0);

/** At the top, clear of the keyboard. A glove that brushes the backdrop or Back must not throw typed text away. */
export function Dialog({
  title,
  onClose,
  children,
}: {
  title: ReactNode;
  onClose(): void;
  children: ReactNode;
}): ReactNode {
  const hasInput = useRef(false);
  const noteInput = (): void => {
    hasInput.current = true;
  };
  // A browser lets a page hold back one step, so Back twice in a row still leaves.
  const onNavigate = useEffectEvent((event: NavigateEvent) => {
    if (event.navigationType !== "traverse" || !event.cancelable) return;
    event.preventDefault();
    if (!hasInput.current) onClose();
  });
  useEffect(() => {
    const open = new AbortController();
    window.navigation?.addEventListener("navigate", onNavigate, { signal: open.signal });
    openDialogs.set(openDialogs.get() + 1);
    return () => {
      open.abort();
      openDialogs.set(openDialogs.get() - 1);
    };
  }, []);

  return (
    <Modal
      opened
      title={title}
      onClose={onClose}
      closeOnClickOutside={false}
      closeButtonProps={{ "aria-label": t("Close"), size: "xl" }}
      xOffset={8}
      styles={{ title: { fontWeight: 600, fontSize: 18, lineHeight: 1.3 } }}
    >
      <div
        onInputCapture={noteInput}
        onGotPointerCaptureCapture={({ target }) => target instanceof SVGSVGElement && noteInput()}
      >
        {children}
      </div>
    </Modal>
  );
}
