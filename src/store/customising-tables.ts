export interface CustomisingTables {
  /** Each administrator's draft in Studio. The row outlives its draft, so that a version is never used twice. */
  model_drafts: {
    principal_id: string;
    version: number;
    content: string | null;
  };
}
