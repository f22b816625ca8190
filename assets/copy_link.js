// A button that copies the page's address.

const THANKS_MS = 2000;

/** The clipboard's own interface is missing where a class reaches the app over plain HTTP. */
async function copyAddress() {
  if (navigator.clipboard) return navigator.clipboard.writeText(location.href);
  const field = Object.assign(document.createElement("textarea"), { value: location.href });
  document.body.append(field);
  field.select();
  const isCopied = document.execCommand("copy");
  field.remove();
  if (!isCopied) throw new Error("The browser refused to copy.");
}

/** @param {{ parentElement: HTMLElement }} component */
export default function ({ parentElement }) {
  const button = /** @type {HTMLButtonElement} */ (parentElement.querySelector("button"));
  button.onclick = async () => {
    button.textContent = await copyAddress().then(
      () => "Copied",
      () => "Not copied",
    );
    setTimeout(() => (button.textContent = "Copy link"), THANKS_MS);
  };
}
