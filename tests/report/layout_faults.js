// Everything that is wrong with the layout of an open report, as sentences.
() => {
  const faults = [];
  const box = (element) => element.getBoundingClientRect();
  const overlap = (a, b, slack) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack;
  const within = (a, b, slack) =>
    a.left > b.left - slack && a.right < b.right + slack &&
    a.top > b.top - slack && a.bottom < b.bottom + slack;
  const isSlanted = (text) => Math.abs(text.getCTM().a * text.getCTM().b) > 0.01;
  const hasUnit = /acceleration|distance|period|\brate\b|time|depth|velocity|displacement|PGA|SA\(/i;
  const hasNone = /ratio|\bover\b|share|fraction|probability|factor|amplification|normali[sz]ed|\//i;

  for (const figure of document.querySelectorAll("figure")) {
    const fault = (text) => faults.push(`${figure.id}: ${text}`);
    const svg = figure.querySelector("svg");
    const frame = box(svg), line = frame.width / 150;
    const texts = [...svg.querySelectorAll("text")].filter((text) => text.textContent.trim());
    const level = texts.filter((text) => !isSlanted(text)).map((text) => [text.textContent, box(text)]);
    level.forEach(([words, place], index) => {
      if (!within(place, frame, 1.5)) fault(`'${words}' is clipped`);
      for (const [others, beside] of level.slice(0, index))
        if (overlap(place, beside, line)) fault(`'${words}' overlaps '${others}'`);
    });
    for (const text of texts.filter(isSlanted))
      if (!within(box(text), frame, line)) fault(`'${text.textContent}' is clipped`);

    const areas = [...svg.querySelectorAll(".plot-area")];
    if (!areas.length) fault("has no axes");
    for (const area of areas) {
      if (box(area).width < frame.width / 8 || box(area).height < frame.width / 20)
        fault("a panel is squeezed");
      for (const legend of svg.querySelectorAll("[class^=legend]"))
        if (overlap(box(area), box(legend), 0)) fault("the legend covers data");
      const labels = [...area.parentNode.querySelectorAll(".axis-label")].map((g) => g.textContent.trim());
      if (labels.filter(Boolean).length < 2) fault("an axis has no label");
      for (const label of labels)
        if (hasUnit.test(label) && !hasNone.test(label) && !/\(.+\)/.test(label))
          fault(`'${label}' has no unit`);
    }
    if (figure.querySelector("figcaption").childNodes[1].textContent.trim().length < 10)
      fault("has no caption");
  }

  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) faults.push("the page is wider than the window");
  for (const table of document.querySelectorAll("table"))
    if (box(table).right > box(table.parentNode).right + 1)
      faults.push(`too wide: ${table.caption.textContent}`);
  for (const cell of document.querySelectorAll("td, dd"))
    if (/^(nan|None)\b/.test(cell.textContent) && cell.textContent.length < 9)
      faults.push(`a cell reads '${cell.textContent}'`);
  for (const link of document.querySelectorAll("a"))
    if (!document.querySelector(link.getAttribute("href"))) faults.push(`dead link: ${link.href}`);
  if (document.querySelector("script, iframe, object, embed, link, img, [onerror], [onload]"))
    faults.push("the page has active or outside content");
  if (document.body.textContent.includes("Chapter missing")) faults.push("a chapter is missing");
  return faults;
}
