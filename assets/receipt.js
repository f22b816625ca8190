// Tells the server which of its replacements the widgets now show: see explorer/web/state/widgets.py.

let signed = 0;

/** @param {{data: {number: number}, setStateValue: (name: string, value: number) => void}} component */
export default function ({ data, setStateValue }) {
  if (!data.number || data.number === signed) return;
  signed = data.number;
  // A widget takes a new value two renders after it arrives, so the receipt waits for two frames to be drawn.
  requestAnimationFrame(() => requestAnimationFrame(() => setStateValue("signed", data.number)));
}
