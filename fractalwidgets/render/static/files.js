// Files to and from the kernel.

const PART_BYTES = 2 ** 20;

function chooseFile(accept, take) {
  const input = Object.assign(document.createElement("input"), { type: "file", accept });
  input.addEventListener("change", () => input.files.length && take(input.files[0]));
  input.click();
}

// Resolves to what is wrong, or to nothing. The size is checked here, before it can cost the connection.
async function sendFile(model, file) {
  const { name, size } = file;
  const most = MOST_UPLOAD_BYTES / 2 ** 20;
  if (size > MOST_UPLOAD_BYTES) return `${name} has ${Math.ceil(size / 2 ** 20)} MB; a panel takes up to ${most} MB.`;
  const content = await file.arrayBuffer().catch(() => null);
  if (!content?.byteLength) return `${name} is empty, or could not be read.`;
  for (let start = 0; start < size; start += PART_BYTES) {
    model.send({ type: "file", name, size, start }, undefined, [content.slice(start, start + PART_BYTES)]);
  }
  return "";
}

function download(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
