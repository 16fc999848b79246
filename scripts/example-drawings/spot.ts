/** A hotspot on one of the example's documents. It stands for a `tag`, or else for a `target` document. */
export interface Spot {
  document: string;
  name: string;
  kind: string;
  shape?: string;
  tag?: string;
  target?: string;
  property?: string;
  targetPage?: number;
  layer?: string;
  shares: number[];
}
