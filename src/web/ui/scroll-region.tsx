import type { ComponentProps, ReactNode } from "react";

/** A part that scrolls and may hold nothing to focus. It takes the focus itself, so that a keyboard can scroll it. */
export function ScrollRegion({
  label,
  className = "",
  ...rest
}: ComponentProps<"section"> & { label: string }): ReactNode {
  // biome-ignore lint/a11y/noNoninteractiveTabindex: see above
  return <section {...rest} className={`scroll ${className}`} aria-label={label} tabIndex={0} />;
}
