/** Who is acting: a person with an account, or an API token. */
export interface Principal {
  id: string;
  name: string;
  admin: boolean;
  groups: string[];
}
