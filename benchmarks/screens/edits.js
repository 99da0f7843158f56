// Makes one edit of the given kind, on a target in the viewport that the seed chooses.
// Returns { edges, note }, with the edges in CSS pixels, or null if the page has no such target.
async ({ kind, seed, distance, icons }) => {
  let state = seed;
  const pick = (items) => {
    state = (state * 48271) % 2147483647;
    return items[Math.floor((state / 2147483647) * items.length)];
  };
  const other = (items, item) => pick([...items].filter((candidate) => candidate !== item));
  const style = (element) => getComputedStyle(element);
  const inView = (target) => {
    const box = target.getBoundingClientRect();
    return box.width > 0 && box.left >= 0 && box.top >= 0 && box.right <= innerWidth && box.bottom <= innerHeight;
  };
  const elements = (selector) => [...document.body.querySelectorAll(selector)].filter(inView);
  const labels = () =>
    elements(":not(svg *)").filter((element) => !element.children.length && element.textContent.trim().length > 1);

  function matches(pattern, within = "body") {
    const ranges = [];
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const node = walker.currentNode;
      if (!node.parentElement.closest(within)) continue;
      for (const match of node.data.matchAll(pattern)) {
        const range = new Range();
        range.setStart(node, match.index);
        range.setEnd(node, match.index + match[0].length);
        ranges.push(range);
      }
    }
    return ranges.filter(inView);
  }

  function result(boxes, note) {
    const [lefts, tops, rights, bottoms] = ["left", "top", "right", "bottom"].map((side) => boxes.map((b) => b[side]));
    return { edges: [Math.min(...lefts), Math.min(...tops), Math.max(...rights), Math.max(...bottoms)], note };
  }

  function replace(range, replacement) {
    if (!range) return null;
    const { startContainer: node, startOffset: start } = range;
    const before = range.getBoundingClientRect();
    const old = range.toString();
    const text = replacement(old);
    const context = node.data.slice(Math.max(start - 10, 0), start + old.length + 10).replace(/\s+/g, " ").trim();
    node.replaceData(start, old.length, text);
    range.setEnd(node, start + text.length);
    const boxes = text ? [before, range.getBoundingClientRect()] : [before];
    return result(boxes, `"${old}" to "${text}" in "${context}"`);
  }

  async function change(candidates, action) {
    const element = pick(candidates);
    if (!element) return null;
    const before = element.getBoundingClientRect();
    const note = await action(element);
    return result([before, element.getBoundingClientRect()], `${element.localName}: ${note}`);
  }

  const restyle = (candidates, css) =>
    change(candidates, (element) => {
      element.style.cssText += css;
      return css;
    });

  const recolour = (candidates, property) =>
    change(candidates, async (element) => {
      const old = style(element)[property];
      const colour = await colourAt(distance, old.match(/[\d.]+/g).slice(0, 3).map(Number), seed);
      element.style[property] = `rgb(${colour})`;
      return `${old} to ${element.style[property]}`;
    });

  const otherDigit = (digit) => other("0123456789", digit);
  const otherLetter = (letter) => other(/[a-z]/.test(letter) ? "aceonsu" : "东西南北上下", letter);
  const hasBorder = (element) => parseFloat(style(element).borderBottomWidth) > 0;
  const isRounded = (element) => parseFloat(style(element).borderTopLeftRadius) >= 4;

  const edits = {
    digit: () => replace(pick(matches(/\d/g)), otherDigit),
    "low-contrast": () => replace(pick(matches(/\d/g, ".faint")), otherDigit),
    comma: () => replace(pick(matches(/,/g)), () => "."),
    minus: () => replace(pick(matches(/−/g)), () => ""),
    letter: () => replace(pick(matches(/[aceonsu东西南北]/g)), otherLetter),
    word: () => replace(pick(matches(/\b[A-Za-z]{4,7}\b/g)), (word) => other(["Close", "Later", "never", "Done"], word)),
    bold: () => restyle(labels().filter((label) => style(label).fontWeight === "400"), "font-weight: 700"),
    underline: () => restyle(labels().filter((label) => !label.closest("a")), "text-decoration: underline"),
    border: () => restyle(elements("*").filter(hasBorder), "border-color: transparent"),
    radius: () => restyle(elements("*").filter(isRounded), "border-radius: 0"),
    move: () =>
      restyle(elements("button, .icon, .tag, h1, h2"), `position: relative; ${pick(["left", "top"])}: ${pick([2, 3])}px`),
    "icon-missing": () => restyle(elements(".icon"), "visibility: hidden"),
    "icon-swap": () =>
      change(elements(".icon"), ({ firstChild: path }) => {
        path.setAttribute("d", other(icons, path.getAttribute("d")));
        return "another icon";
      }),
    checkbox: () =>
      change(elements("[type=checkbox]"), (checkbox) => {
        checkbox.checked = !checkbox.checked;
        return "toggled";
      }),
    data: () =>
      change(elements(".datum"), (mark) => {
        const rise = pick([3, 4, 6]);
        if (mark.localName === "circle") {
          mark.cy.baseVal.value -= rise;
          mark.parentNode.querySelector("polyline").points.getItem(Number(mark.dataset.index)).y -= rise;
        } else {
          mark.y.baseVal.value -= rise;
          mark.height.baseVal.value += rise;
        }
        return `${rise} px higher`;
      }),
    button: () => recolour(elements("button:not(.outline)"), "backgroundColor"),
    text: () => recolour(labels(), "color"),
    "page-shift": () => restyle([document.body], `position: relative; ${pick(["left", "top"])}: 1px`),
    "page-edits": () => {
      const lastDigits = matches(/\d(?![\d,.:]*\d)/g);
      if (lastDigits.length < 5) return null;
      lastDigits.forEach((range) => replace(range, otherDigit));
      return { edges: [0, 0, innerWidth, innerHeight], note: `${lastDigits.length} digits` };
    },
  };
  return edits[kind.replace(/-de\d+$/, "")]();
}
