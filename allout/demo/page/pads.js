// Tells the demo's story, and holds the chosen tag to an emulated reader.

const story = /** @type {HTMLElement} */ (document.getElementById("story"));
const tag = /** @type {HTMLSelectElement} */ (document.getElementById("tag"));

/** @returns {Promise<{story: string, pads: string[], tags: string[]}>} */
async function fetchState() {
  return (await fetch("state")).json();
}

/** @param {string} pad */
function padButton(pad) {
  const button = document.createElement("button");
  button.textContent = pad;
  button.onclick = async () => {
    button.disabled = true;
    await fetch("tap", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ pad, tag: tag.value }),
    }).catch(tell);
    button.disabled = false;
  };
  return button;
}

async function tell() {
  const state = await fetchState().catch(() => null);
  story.textContent = state?.story ?? "The demo has stopped.";
}

const { pads, tags } = await fetchState();
tag.append(...tags.map((name) => new Option(name)));
document.getElementById("pads")?.append(...pads.map(padButton));
tell();
setInterval(tell, 500);
