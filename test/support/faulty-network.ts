/** SEEDS=1,2,3 runs others. */
export const SEEDS = process.env.SEEDS?.split(",").map(Number) ?? [1, 2, 3];

/** Loses requests and replies, repeats requests, and holds some back to deliver them much later. */
export function faultyNetwork(random) {
  const network = { isCalm: false, late: [], faults: { lost: 0, replyLost: 0, repeated: 0, late: 0 } };
  const carry = (send) => async (request) => {
    const fault = network.isCalm
      ? "none"
      : random.pick([...Object.keys(network.faults), "none", "none", "none", "none", "none", "none"]);
    if (fault === "none") return send(request);
    network.faults[fault]++;
    if (fault === "repeated") return (await Promise.all([send(request), send(request)]))[1];
    if (fault === "replyLost") await send(request);
    if (fault === "late") network.late.push(() => send(request));
    throw Object.assign(new Error(fault), { isNetwork: true });
  };
  network.wrap = ({ pull, push }) => ({ pull: carry(pull), push: carry(push) });
  return network;
}
