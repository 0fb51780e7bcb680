// Answers the search page from `sections`, the text of the manual.
document.addEventListener("DOMContentLoaded", () => {
  const field = document.getElementById("mkdocs-search-query");
  const list = document.getElementById("mkdocs-search-results");
  if (!field || !list) return;
  const index = lunr(function () {
    this.ref("number");
    this.field("title", { boost: 5 });
    this.field("text");
    sections.forEach((section, number) => this.add({ ...section, number }));
  });
  const element = (kind, properties) => Object.assign(document.createElement(kind), properties);
  const show = () => {
    // As plain words: a colon or a minus would otherwise be taken for lunr's own syntax.
    const words = lunr.tokenizer(field.value).map((word) => lunr.trimmer(word).toString());
    const hits = index.query((query) => query.term(words.filter(Boolean))).slice(0, 30);
    list.replaceChildren(...hits.map(({ ref }) => {
      const { location, title, text } = sections[ref];
      const hit = element("article");
      hit.append(element("a", { href: location, textContent: title }),
                 element("p", { textContent: text.slice(0, 200) }));
      return hit;
    }));
    if (hits.length === 0) list.textContent = "No page has these words.";
  };
  field.value = new URLSearchParams(location.search).get("q") ?? "";
  field.addEventListener("input", show);
  show();
});
