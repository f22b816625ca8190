// Keeps the server's state and history for this tab, and hands them to a later visit: see explorer/web/state/memory.py.
// One instance of this component asks at the start of a run, and another stores at its end.

/** @typedef {{ visit: string, memory: string, typed?: string }} Stored */
/** @typedef {{ visit: string, hasRecalled: boolean, insists?: boolean, memory?: string }} Data */
/** @typedef {(name: string, value: unknown) => void} Send */

const STORAGE_KEY = "tsp-memory";
const CONNECTION = "data-test-connection-state";

/** Null also where the browser denies the page its storage. @returns {Stored | null} */
function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "null");
  } catch {
    return null;
  }
}

/** @param {Stored} value */
function store(value) {
  try {
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify(value));
  } catch {
    // The storage is denied or full. The app works on, without Undo across a reload.
  }
}

/** What the user has typed into the box, and no run has taken in since. @type {string | undefined} */
let typed;
/** The visit that this page has last talked to. */
let knownVisit = "";
/** @type {Send | undefined} */
let sendAnswer;

/** @param {boolean} isReconnection */
function answer(isReconnection) {
  const { memory = null, typed: typedBefore = null } = stored() ?? {};
  sendAnswer?.("answer", { memory, typed: typed ?? typedBefore, isReconnection });
}

/** A server that was restarted is told at once, so that the user's next click finds it ready. */
function watchConnection() {
  const app = document.querySelector(`[${CONNECTION}]`);
  if (!app) return;
  const observer = new MutationObserver(() => app.getAttribute(CONNECTION) === "CONNECTED" && answer(true));
  observer.observe(app, { attributeFilter: [CONNECTION] });
}

function watchTyping() {
  document.addEventListener("input", ({ target }) => {
    if (target instanceof HTMLTextAreaElement && target.matches(".st-key-editor textarea")) typed = target.value;
  });
  window.addEventListener("pagehide", () => {
    const before = stored();
    if (before && typed !== undefined) store({ ...before, typed });
  });
}

/** @type {(data: Data, send: Send) => void} */
function ask({ visit, hasRecalled, insists }, send) {
  sendAnswer = send;
  if (visit === knownVisit) return;
  const isReconnection = Boolean(knownVisit);
  knownVisit = visit;
  if (!isReconnection) {
    watchConnection();
    watchTyping();
  }
  if (!hasRecalled && (insists || stored())) answer(isReconnection);
}

/** @param {Data} data */
function remember({ visit, hasRecalled, memory = "" }) {
  const before = stored();
  // What an earlier visit left stays until this one has read it.
  if (before && before.visit !== visit && !hasRecalled) return;
  store({ visit, memory });
  // Typing that goes on while the page is drawn again is not sent yet.
  if (document.activeElement?.matches(".st-key-editor textarea") !== true) typed = undefined;
}

/** @param {{ data: Data, setTriggerValue: Send }} component */
export default function ({ data, setTriggerValue }) {
  if (data.memory === undefined) ask(data, setTriggerValue);
  else remember(data);
}
