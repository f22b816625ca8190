// The Streamlit component that lets the user's work outlast a reload or a restart of the server.
// The server writes its state and its history as a text, the memory (explorer/web/state/memory.py). This component
// keeps that text in the tab's sessionStorage, and hands it to a later visit, which is a new connection to the server.
// It stands twice on the page: one instance answers at the start of a run, and the other stores at the end.

/**
 * @typedef {object} Stored
 * @property {string} visit The id of the visit that wrote the memory.
 * @property {string} memory
 * @property {string} [typed] A problem text that was typed and never sent.
 */
/**
 * @typedef {object} Data What the server sends.
 * @property {string} visit The id of the current visit.
 * @property {boolean} hasRecalled Whether this visit has had its answer.
 * @property {boolean} [insists] Whether the server waits for an answer even if nothing is stored.
 * @property {string} [memory] The text to store. Only the instance at the end of a run gets one.
 */
/** @typedef {(name: string, value: unknown) => void} Send */

const STORAGE_KEY = "tsp-memory";
/** The attribute in which Streamlit shows whether it is connected to the server. */
const CONNECTION = "data-test-connection-state";
const PROBLEM_BOX = ".st-key-editor textarea";

/**
 * What the user has typed into the problem's box, if no run has taken it in since.
 * @type {string | undefined}
 */
let unsentText;
/** The visit that this page has last talked to. */
let knownVisit = "";
/** @type {Send | undefined} */
let sendAnswer;

/**
 * Returns what this tab has stored, or null if there is nothing or the browser denies the page its storage.
 * @returns {Stored | null}
 */
function readStored() {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "null");
  } catch {
    return null;
  }
}

/** @param {Stored} value */
function writeStored(value) {
  try {
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify(value));
  } catch {
    // The storage is denied or full. The app works on, without Undo across a reload.
  }
}

/**
 * Sends the stored memory and any unsent text to the server.
 * @param {boolean} isReconnection Whether this page has talked to a server before, as opposed to being newly loaded.
 */
function sendMemory(isReconnection) {
  const stored = readStored();
  const memory = stored?.memory ?? null;
  const typed = unsentText ?? stored?.typed ?? null;
  sendAnswer?.("answer", { memory, typed, isReconnection });
}

/** Sends the memory whenever the connection comes back, so that a restarted server is ready for the next click. */
function watchConnection() {
  const app = document.querySelector(`[${CONNECTION}]`);
  if (!app) return;
  const observer = new MutationObserver(() => {
    if (app.getAttribute(CONNECTION) === "CONNECTED") sendMemory(true);
  });
  observer.observe(app, { attributeFilter: [CONNECTION] });
}

/** Follows what is typed into the problem's box, and stores it if the page is left before it was sent. */
function watchTyping() {
  document.addEventListener("input", ({ target }) => {
    if (target instanceof HTMLTextAreaElement && target.matches(PROBLEM_BOX)) unsentText = target.value;
  });
  window.addEventListener("pagehide", () => {
    const stored = readStored();
    if (stored && unsentText !== undefined) writeStored({ ...stored, typed: unsentText });
  });
}

/**
 * Sends the memory to a visit that this page meets for the first time. That first meeting also starts the watchers.
 * @type {(data: Data, send: Send) => void}
 */
function answerNewVisit({ visit, hasRecalled, insists }, send) {
  sendAnswer = send;
  if (visit === knownVisit) return;
  const isReconnection = Boolean(knownVisit);
  knownVisit = visit;
  if (!isReconnection) {
    watchConnection();
    watchTyping();
  }
  if (!hasRecalled && (insists || readStored())) sendMemory(isReconnection);
}

/**
 * Stores the memory that a run has ended with. What an earlier visit left stays until this one has read it.
 * @param {Data} data
 */
function storeMemory({ visit, hasRecalled, memory = "" }) {
  const stored = readStored();
  if (stored && stored.visit !== visit && !hasRecalled) return;
  writeStored({ visit, memory });
  // Typing that goes on while the page is drawn again has not been sent yet.
  const isStillTyping = document.activeElement?.matches(PROBLEM_BOX);
  if (!isStillTyping) unsentText = undefined;
}

/**
 * Streamlit calls this whenever the data of either instance changes.
 * @param {{ data: Data, setTriggerValue: Send }} component
 */
export default function ({ data, setTriggerValue }) {
  if (data.memory === undefined) answerNewVisit(data, setTriggerValue);
  else storeMemory(data);
}
