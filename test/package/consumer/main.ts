// A user's program. It is copied beside an installed Walkdown, compiled there and run.
import { defineConfig, type LocalContext } from "walkdown";
import { openDevice, Problem } from "walkdown/device";
import { addLeadingZeros } from "walkdown/sap";

const [url = "", token = ""] = process.argv.slice(2);

const device = await openDevice({ url, token });
await device.sync();
const order = device.objects("WorkPackage").find(({ values }) => values.ORDER === "4000731");
const reading = device
  .objects("Task")
  .find(({ values }) => values.PACKAGE === order?.id && values.NAME === "Discharge pressure");
if (!order || !reading) throw new Error("The example has no such task.");

const refusal = await device.setValue(reading.id, "VALUE", "high").catch((error: unknown) => error);
await device.setValue(reading.id, "VALUE", 6.7);
await device.finishPackage(order.id);
await device.sync();

console.log(
  JSON.stringify({
    refusal: refusal instanceof Problem && refusal.code,
    unsent: device.unsent().length,
    padded: addLeadingZeros("4000731", 12),
    handlers: Object.keys(defineConfig({ handlers: { greet: ({ log }: LocalContext) => log.info("Hello") } })),
  }),
);
await device.close();

/** Never called. Types that had decayed to `any` would let these through. */
export function mistakes(): void {
  // @ts-expect-error A port is a number.
  defineConfig({ port: "4000" });
  // @ts-expect-error An id is text.
  device.object(1);
  // @ts-expect-error A length is a number.
  addLeadingZeros("1", "12");
}
