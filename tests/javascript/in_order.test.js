import assert from "node:assert/strict";
import { test } from "node:test";

import { inOrder } from "../../assets/in_order.js";

/** Returns a guarded component, as a function of a visit and a serial number, and the list of what it did. */
function recording() {
  /** @type {string[]} */
  const events = [];
  const parentElement = {};
  const component = inOrder(({ data }) => {
    events.push(`draw ${data.serial}`);
    return () => events.push(`remove ${data.serial}`);
  });
  /** @type {(visit: string, serial: number) => (() => void) | undefined} */
  const call = (visit, serial) => component({ parentElement, data: { visit, serial } });
  return { call, events };
}

test("data that comes after newer data is neither drawn nor cleaned up", () => {
  const { call, events } = recording();
  call("a", 2);
  call("a", 1)?.();
  assert.deepEqual(events, ["draw 2"]);
});

test("only the newest data's clean-up removes the component", () => {
  const { call, events } = recording();
  const [first, second] = [call("a", 1), call("a", 2)];
  first?.();
  second?.();
  assert.deepEqual(events, ["draw 1", "draw 2", "remove 2"]);
});

test("a restarted server counts anew", () => {
  const { call, events } = recording();
  call("a", 9);
  call("b", 1);
  assert.deepEqual(events, ["draw 9", "draw 1"]);
});
