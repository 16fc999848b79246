import { useVirtualizer } from "@tanstack/react-virtual";
import { type ReactNode, useCallback, useEffect, useRef } from "react";

interface VirtualListProps<Item extends { id: string }> {
  label: string;
  items: readonly Item[];
  rowHeight?: number;
  /** The id of an item to bring into view. */
  reveal?: string | undefined;
  /** For rows that may hold nothing to focus, so that the keyboard can still scroll them. */
  isFocusable?: boolean;
  children(item: Item): ReactNode;
}

/** Draws only the rows in view, so a list of any length costs the same. */
export function VirtualList<Item extends { id: string }>({
  label,
  items,
  rowHeight = 73,
  reveal,
  isFocusable,
  children,
}: VirtualListProps<Item>): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualizer({
    count: items.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    getItemKey: useCallback((index: number) => items[index]?.id ?? index, [items]),
    overscan: 10,
  });

  const revealIndex = reveal === undefined ? -1 : items.findIndex(({ id }) => id === reveal);
  useEffect(() => {
    if (revealIndex >= 0) virtualizer.scrollToIndex(revealIndex);
  }, [virtualizer, revealIndex]);

  return (
    <div ref={scroller} className="scroll" tabIndex={isFocusable ? 0 : undefined}>
      <ul
        aria-label={label}
        style={{ height: virtualizer.getTotalSize(), position: "relative", margin: 0, padding: 0, listStyle: "none" }}
      >
        {virtualizer.getVirtualItems().map(({ key, index, start }) => (
          <li
            key={key}
            ref={virtualizer.measureElement}
            data-index={index}
            aria-setsize={items.length}
            aria-posinset={index + 1}
            style={{ position: "absolute", insetInline: 0, top: start }}
          >
            {items[index] && children(items[index])}
          </li>
        ))}
      </ul>
    </div>
  );
}
