// Guards a Streamlit component against stale data. explorer/web/views/components.py puts it round the component.
// While a component's script loads, Streamlit hands it the data of several runs in no fixed order. It also calls the
// clean-up of each run that has been replaced by then, which would remove what the newest run has just drawn.

/**
 * @typedef {object} ComponentCall What Streamlit passes to a component.
 * @property {object} parentElement
 * @property {{ visit: string, serial: number }} data Within one visit, newer data has a higher serial number.
 */

/**
 * Returns a component that passes only the newest data to `mount`, and cleans up only after that.
 * @param {(call: ComponentCall) => (() => void) | undefined} mount
 * @returns {(call: ComponentCall) => (() => void) | undefined}
 */
export function inOrder(mount) {
  /** @type {WeakMap<object, ComponentCall>} */
  const newestCalls = new WeakMap();
  return (call) => {
    const { parentElement, data } = call;
    const newest = newestCalls.get(parentElement)?.data;
    if (newest?.visit === data.visit && newest.serial > data.serial) return undefined;
    newestCalls.set(parentElement, call);
    const cleanUp = mount(call);
    return () => {
      if (newestCalls.get(parentElement) === call) cleanUp?.();
    };
  };
}
