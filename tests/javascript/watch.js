// Runs before the page's own scripts in the browser tests: see tests/driver.py.
/* global window, document, history, FocusEvent */

(() => {
  /** The server drops the tick of a timer that has left the page, so not every message gets an answer. */
  const LONGEST_SILENCE_MS = 5000;
  /** The driver asks every 25 ms, so this outlasts the canvas's pause before it reports, however slow the machine. */
  const CALM_LOOKS = 6;

  let answerDueBy = 0;
  let calmLooks = 0;
  let currentWait = 0;

  function noteAnswer() {
    answerDueBy = 0;
    calmLooks = 0;
  }

  const { send } = WebSocket.prototype;
  WebSocket.prototype.send = function (data) {
    answerDueBy = performance.now() + LONGEST_SILENCE_MS;
    this.addEventListener("message", noteAnswer);
    send.call(this, data);
  };

  /** Whether the page and its server have had nothing to do for the last looks of this wait. */
  window.hasSettled = (wait) => {
    const isIdle = performance.now() > answerDueBy && document.querySelector("[data-test-script-state=notRunning]");
    calmLooks = isIdle && wait === currentWait ? calmLooks + 1 : 0;
    currentWait = wait;
    // A later run may replace a traceback before the test ends.
    const traceback = document.querySelector("[data-testid=stException]");
    if (traceback && calmLooks === 1) console.error(traceback.textContent);
    return calmLooks >= CALM_LOOKS;
  };

  /** Streamlit leaves the timers of its progress bars running when it is unmounted. */
  const intervals = [];
  const { setInterval } = window;
  window.setInterval = (...given) => {
    intervals.push(setInterval(...given));
    return intervals.at(-1);
  };

  /** The React component round the whole of Streamlit, or null if this page has none. */
  function outermostComponent() {
    const root = document.getElementById("root") ?? {};
    const container = Object.keys(root).find((key) => key.startsWith("__reactContainer"));
    let fiber = container && root[container].stateNode.current;
    while (fiber && !fiber.stateNode?.forceUpdate) fiber = fiber.child;
    return fiber?.stateNode ?? null;
  }

  /** Unmounts Streamlit, which ends its session and drops all that it holds. Returns whether the page is empty. */
  window.endSession = async () => {
    const component = outermostComponent();
    if (!component) return false;
    if (document.fullscreenElement) await document.exitFullscreen();
    // The app would hand the focus from the last control that had it to its successor in the next session.
    document.body.dispatchEvent(new FocusEvent("focusin", { bubbles: true }));
    component.render = () => null;
    await new Promise((done) => component.forceUpdate(done));
    for (const interval of intervals.splice(0)) clearInterval(interval);
    delete window.tspLoaded;
    return !document.querySelector("[data-testid=stApp]");
  };

  /** Mounts Streamlit again. It connects and reads the address as on a first visit, with its scripts compiled. */
  window.startSession = (address) => {
    history.replaceState(null, "", address);
    const component = outermostComponent();
    delete component.render;
    component.forceUpdate();
  };
})();
