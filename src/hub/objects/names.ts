/** The standard interfaces, under the names that UBC gives them. */
export const INBOUND = "UBC_IN";
export const OUTBOUND = "UBC_OUT";
export const STATUS_IN = "UBC_MSG_ST";
export const STATUS_OUT = "UBC_STATUS_OUT";

/** Sends the mail of an alert that names an address instead of a workflow. */
export const ALERT_MAIL = "alert-mail";
