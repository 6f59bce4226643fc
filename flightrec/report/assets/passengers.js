// The search in the lists of passengers and of held flights. A row must hold every word.

for (const panel of document.querySelectorAll(".searchable")) {
  const [search, body, shown, none] = ["input", "tbody", "form output", ".empty"].map((part) => panel.querySelector(part));
  const lines = [...body.children].map((node) => [node, [...node.children].map((cell) => cell.textContent).join(" ").toLowerCase()]);
  panel.querySelector("form").addEventListener("submit", (event) => event.preventDefault());
  search.addEventListener("input", () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const found = lines.filter(([, text]) => words.every((word) => text.includes(word)));
    body.replaceChildren(...found.map(([node]) => node));
    shown.value = words.length ? `${found.length.toLocaleString("en")} found` : "";
    none.hidden = found.length > 0;
  });
}
