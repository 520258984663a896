// A button that takes a file, and a box that takes pasted cells.

export default {
  render({ model, el }) {
    el.classList.add("fw-upload");
    const send = async (file) => (problem.textContent = await sendFile(model, file));
    button(el, model.get("description"), () => chooseFile(model.get("accept"), send));
    if (model.get("paste")) {
      const box = Object.assign(element(el, "input", ""), { placeholder: "or paste cells here", ariaLabel: "Paste cells" });
      box.addEventListener("paste", (event) => {
        event.preventDefault();
        send(new File([event.clipboardData.getData("text/plain")], "pasted cells"));
      });
    }
    const problem = Object.assign(element(el, "div", "fw-refusal"), { ariaLive: "assertive" });
  },
};
