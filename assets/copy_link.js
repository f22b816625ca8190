// The Streamlit component for the button that copies the page's address to the clipboard.

/** The button says for this many milliseconds whether it has worked. */
const FEEDBACK_MS = 2000;

/**
 * Copies the address, or throws if the browser refuses.
 * Where a class reaches the app over plain HTTP, there is no `navigator.clipboard`, so it copies from a text field.
 */
async function copyAddress() {
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(location.href);
    return;
  }
  const field = Object.assign(document.createElement("textarea"), { value: location.href });
  document.body.append(field);
  field.select();
  const isCopied = document.execCommand("copy");
  field.remove();
  if (!isCopied) throw new Error("The browser refused to copy.");
}

/**
 * Streamlit calls this when it shows the component.
 * @param {{ parentElement: HTMLElement }} component
 */
export default function ({ parentElement }) {
  const button = /** @type {HTMLButtonElement} */ (parentElement.querySelector("button"));
  button.onclick = async () => {
    try {
      await copyAddress();
      button.textContent = "Copied";
    } catch {
      button.textContent = "Not copied";
    }
    setTimeout(() => button.replaceChildren("Copy link"), FEEDBACK_MS);
  };
}
