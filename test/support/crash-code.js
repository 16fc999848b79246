const effect =
  (step) =>
  async ({ payload, sql }) =>
    void (await sql`insert into effects values (${payload.point}, ${step})`);

export const CRASH_CODE = { handlers: { first: effect("first"), last: effect("last") } };
