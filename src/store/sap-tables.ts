export interface SapTables {
  /** The attempts at an OData write, with what their repeatability headers are made of. */
  sap_requests: {
    message_id: number;
    step_key: string;
    /** Counts from 1. */
    attempt: number;
    request_id: string;
    first_sent: number;
    /** The message's run that last sent it. */
    last_run: number;
    /** Set once SAP has given its last word on this id. After "unclear", only a person may begin another attempt. */
    ending: "refused" | "unclear" | null;
  };
  sap_polls: {
    interface: string;
    /** What the watermark is for. */
    query: string;
    /** By property, as JSON: all that changed up to this value has become a message. */
    watermark: string;
    /** Counts the polls. Only the latest may store anything. */
    turn: number;
    leased_until: number;
    tried_at: number;
    succeeded_at: number | null;
    /** In a row. */
    failures: number;
    error: string | null;
  };
  /** Hashes of each entity's address, and of what it held when it last became a message. */
  sap_polled: { interface: string; entity: string; content: string };
}
